package org.simsa.weaver;

import java.util.ArrayDeque;
import java.util.Deque;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** Rewrites one method to use the {@link StandIns}. It adds no jump, so the method's frames stay true. */
final class TimeAndChanceCalls extends MethodVisitor {
    /** What copies a call's receiver to the top of the stack, by the number of slots that its arguments take. */
    private static final int[][] RECEIVER_COPIES = {
        {Opcodes.DUP}, {Opcodes.DUP2, Opcodes.POP}, {Opcodes.DUP2_X1, Opcodes.POP2, Opcodes.DUP_X2}
    };

    /** For each {@code new} whose constructor is still to be called, whether the object is on the stack after that. */
    private final Deque<Boolean> unconstructed = new ArrayDeque<>();

    private final boolean inConstructor;
    private boolean afterNew;

    TimeAndChanceCalls(MethodVisitor next, boolean inConstructor) {
        super(Opcodes.ASM9, next);
        this.inConstructor = inConstructor;
    }

    @Override
    public void visitMethodInsn(int opcode, String owner, String name, String descriptor, boolean isInterface) {
        afterNew = false;
        MethodName call = new MethodName(owner, name, descriptor);
        MethodName standIn = StandIns.of(call);
        Boolean staysOnStack = call.isConstructor() ? unconstructed.poll() : null;
        if (standIn != null && call.isConstructor()) {
            construct(call, standIn, Boolean.TRUE.equals(staysOnStack), staysOnStack == null && inConstructor);
        } else if (standIn != null && opcode != Opcodes.INVOKESPECIAL) {
            if (opcode != Opcodes.INVOKESTATIC) {
                requireReceiver(descriptor);
            }
            call(standIn);
            if (!standIn.result().equals(call.result())) {
                super.visitTypeInsn(
                        Opcodes.CHECKCAST, Type.getReturnType(descriptor).getInternalName());
            }
        } else {
            MethodName filter = StandIns.ofLastArgument(call);
            if (filter != null) {
                call(filter);
            }
            super.visitMethodInsn(opcode, owner, name, descriptor, isInterface);
        }
    }

    /** If it is null, the JVM's message then names the module's variable, and not the stand-in's. */
    private void requireReceiver(String descriptor) {
        int slotsAbove = (Type.getArgumentsAndReturnSizes(descriptor) >> 2) - 1;
        if (slotsAbove < RECEIVER_COPIES.length) {
            for (int opcode : RECEIVER_COPIES[slotsAbove]) {
                super.visitInsn(opcode);
            }
            super.visitMethodInsn(Opcodes.INVOKEVIRTUAL, "java/lang/Object", "getClass", "()Ljava/lang/Class;", false);
            super.visitInsn(Opcodes.POP);
        }
    }

    private void construct(MethodName call, MethodName standIn, boolean staysOnStack, boolean isSuper) {
        String type = call.simpleOwner();
        if (type.equals("Date") || (type.equals("Random") && isSuper)) {
            call(
                    type.equals("Date")
                            ? new MethodName(StandIns.CLOCKS, "currentTimeMillis", "()J")
                            : new MethodName(StandIns.CHANCE, "seed", "()J"));
            super.visitMethodInsn(Opcodes.INVOKESPECIAL, call.owner(), call.name(), "(J)V", false);
            return;
        }
        super.visitMethodInsn(Opcodes.INVOKESPECIAL, call.owner(), call.name(), call.descriptor(), false);
        if (type.equals("GregorianCalendar") && (staysOnStack || isSuper)) {
            if (isSuper) {
                super.visitVarInsn(Opcodes.ALOAD, 0);
            } else {
                super.visitInsn(Opcodes.DUP);
            }
            call(new MethodName(StandIns.CALENDARS, "setToNow", "(Ljava/util/Calendar;)V"));
        } else if (staysOnStack) {
            // The "new" was written before it was known which constructor follows, so its object is made and dropped.
            super.visitInsn(Opcodes.POP);
            call(standIn);
        }
    }

    private void call(MethodName standIn) {
        super.visitMethodInsn(Opcodes.INVOKESTATIC, standIn.owner(), standIn.name(), standIn.descriptor(), false);
    }

    @Override
    public void visitInvokeDynamicInsn(String name, String descriptor, Handle bootstrap, Object... arguments) {
        afterNew = false;
        Handle target = Lambdas.target(bootstrap, arguments);
        MethodName standIn = target == null || target.getTag() == Opcodes.H_INVOKESPECIAL
                ? null
                : StandIns.of(Lambdas.nameOf(target));
        // A class reads a serialized reference back only if it names the method that the source did.
        if (standIn == null || Lambdas.isSerializable(arguments)) {
            super.visitInvokeDynamicInsn(name, descriptor, bootstrap, arguments);
            return;
        }
        Object[] changed = arguments.clone();
        changed[Lambdas.TARGET] =
                new Handle(Opcodes.H_INVOKESTATIC, standIn.owner(), standIn.name(), standIn.descriptor(), false);
        // What is captured for a static method must have just the type of its parameter.
        Type[] captured = Type.getArgumentTypes(descriptor);
        System.arraycopy(Type.getArgumentTypes(standIn.descriptor()), 0, captured, 0, captured.length);
        super.visitInvokeDynamicInsn(
                name, Type.getMethodDescriptor(Type.getReturnType(descriptor), captured), bootstrap, changed);
    }

    @Override
    public void visitTypeInsn(int opcode, String type) {
        afterNew = opcode == Opcodes.NEW;
        if (afterNew) {
            unconstructed.push(false);
        }
        super.visitTypeInsn(opcode, type);
    }

    @Override
    public void visitInsn(int opcode) {
        if (afterNew && opcode == Opcodes.DUP) {
            unconstructed.pop();
            unconstructed.push(true);
        }
        afterNew = false;
        super.visitInsn(opcode);
    }

    @Override
    public void visitVarInsn(int opcode, int index) {
        afterNew = false;
        super.visitVarInsn(opcode, index);
    }

    @Override
    public void visitFieldInsn(int opcode, String owner, String name, String descriptor) {
        afterNew = false;
        super.visitFieldInsn(opcode, owner, name, descriptor);
    }

    @Override
    public void visitLdcInsn(Object value) {
        afterNew = false;
        super.visitLdcInsn(value);
    }

    @Override
    public void visitJumpInsn(int opcode, Label target) {
        afterNew = false;
        super.visitJumpInsn(opcode, target);
    }
}
