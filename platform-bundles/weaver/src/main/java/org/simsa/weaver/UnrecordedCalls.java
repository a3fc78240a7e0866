package org.simsa.weaver;

import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** Puts a call of {@code Unrecorded} before each of one method's {@link UnrecordedUses}. */
final class UnrecordedCalls extends MethodVisitor {
    private static final String UNRECORDED = StandIns.PACKAGE + "Unrecorded";

    UnrecordedCalls(MethodVisitor next) {
        super(Opcodes.ASM9, next);
    }

    @Override
    public void visitMethodInsn(int opcode, String owner, String name, String descriptor, boolean isInterface) {
        MethodName call = new MethodName(owner, name, descriptor);
        String what = UnrecordedUses.of(call);
        UnrecordedUses.Test test = what == null ? UnrecordedUses.testOf(call) : null;
        tell(what);
        if (test != null && (opcode != Opcodes.INVOKESTATIC || test == UnrecordedUses.Test.STREAMS)) {
            if (test == UnrecordedUses.Test.EXECUTES) {
                // The receiver lies under the task.
                super.visitInsn(Opcodes.DUP2);
                super.visitInsn(Opcodes.POP);
            } else {
                super.visitInsn(Opcodes.DUP);
            }
            super.visitMethodInsn(Opcodes.INVOKESTATIC, UNRECORDED, test.method, test.descriptor, false);
        }
        super.visitMethodInsn(opcode, owner, name, descriptor, isInterface);
    }

    /** A reference such as {@code Thread::start} has no code to add to, so it counts as used where it is made. */
    @Override
    public void visitInvokeDynamicInsn(String name, String descriptor, Handle bootstrap, Object... arguments) {
        Handle target = Lambdas.target(bootstrap, arguments);
        if (target != null) {
            MethodName call = Lambdas.nameOf(target);
            tell(UnrecordedUses.of(call));
            // A serializable reference gets no stand-in, which a Random's own methods can do without.
            boolean drawsFromRandom = call.owner().equals("java/util/Random") && !call.isConstructor();
            if (Lambdas.isSerializable(arguments) && StandIns.of(call) != null && !drawsFromRandom) {
                tell("a serializable reference to " + call.asReference());
            }
        }
        super.visitInvokeDynamicInsn(name, descriptor, bootstrap, arguments);
    }

    private void tell(@Nullable String what) {
        if (what != null) {
            super.visitLdcInsn(what);
            super.visitMethodInsn(Opcodes.INVOKESTATIC, UNRECORDED, "uses", "(Ljava/lang/String;)V", false);
        }
    }
}
