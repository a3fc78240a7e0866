package org.simsa.testkit.clock;

import java.util.Set;
import java.util.TreeSet;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Handle;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * One class, rewritten to read the time from {@link ModuleClock}. A {@code Clock} is moved where it is read and not where
 * it is made, since the module may hold one already.
 */
final class ClockCalls extends ClassVisitor {
    private static final String CLOCK = "Ljava/time/Clock;";

    private enum Read {
        SYSTEM("java/lang/System\\.(currentTimeMillis|nanoTime)\\(\\)J"),
        SOURCE("java/time/(Clock|InstantSource)\\.(instant|millis)\\(\\).*"),
        NOW("java/time/[\\w/]+\\.now\\(.*"),
        DATE("java/util/Date\\.<init>\\(\\)V"),
        CALENDAR("java/util/(Gregorian)?Calendar\\.getInstance\\(.*"),
        NEW_CALENDAR("java/util/GregorianCalendar\\.<init>\\((Ljava/util/\\w+;)*\\)V"),
        NONE(".*");

        private final String calls;

        Read(String calls) {
            this.calls = calls;
        }

        static Read of(String owner, String name, String descriptor) {
            for (Read read : values()) {
                if (owner.startsWith("java/") && (owner + "." + name + descriptor).matches(read.calls)) {
                    return read;
                }
            }
            return NONE;
        }
    }

    /** Such as {@code Instant::now}. The JVM binds one for good when it is first reached, so none is rewritten. */
    final Set<String> methodReferences = new TreeSet<>();

    boolean readsTheTime;
    private final String superclass;

    ClockCalls(ClassReader original) {
        super(Opcodes.ASM9, new ClassWriter(ClassWriter.COMPUTE_MAXS));
        superclass = original.getSuperName();
        original.accept(this, 0);
    }

    byte[] rewritten() {
        return ((ClassWriter) cv).toByteArray();
    }

    @Override
    public MethodVisitor visitMethod(int access, String name, String descriptor, String signature, String[] thrown) {
        return new Body(super.visitMethod(access, name, descriptor, signature, thrown));
    }

    private final class Body extends MethodVisitor {
        Body(MethodVisitor writer) {
            super(Opcodes.ASM9, writer);
        }

        @Override
        public void visitMethodInsn(int opcode, String owner, String name, String type, boolean isInterface) {
            Read read = Read.of(owner, name, type);
            // A subclass's call of its superclass has no object of the JDK's to move.
            if (opcode == Opcodes.INVOKESPECIAL && owner.equals(superclass) && read != Read.DATE) {
                read = Read.NONE;
            }
            readsTheTime |= read != Read.NONE;
            int result = type.indexOf(')');
            switch (read) {
                case SYSTEM -> callOurs(name, type);
                case SOURCE -> callOurs(name, "(Ljava/time/InstantSource;" + type.substring(result));
                case NOW -> {
                    callOurs("clock", type.substring(0, result + 1) + CLOCK);
                    super.visitMethodInsn(opcode, owner, name, "(" + CLOCK + type.substring(result), isInterface);
                }
                case DATE -> {
                    callOurs("currentTimeMillis", "()J");
                    super.visitMethodInsn(opcode, owner, name, "(J)V", isInterface);
                }
                case CALENDAR, NEW_CALENDAR -> {
                    super.visitMethodInsn(opcode, owner, name, type, isInterface);
                    super.visitInsn(Opcodes.DUP);
                    callOurs("move", "(Ljava/util/Calendar;)V");
                }
                case NONE -> super.visitMethodInsn(opcode, owner, name, type, isInterface);
            }
        }

        private void callOurs(String name, String type) {
            super.visitMethodInsn(Opcodes.INVOKESTATIC, Type.getInternalName(ModuleClock.class), name, type, false);
        }

        @Override
        public void visitInvokeDynamicInsn(String name, String type, Handle bootstrap, Object... arguments) {
            for (Object argument : arguments) {
                if (argument instanceof Handle method
                        && Read.of(method.getOwner(), method.getName(), method.getDesc()) != Read.NONE) {
                    methodReferences.add(method.getOwner().replaceAll(".*/", "") + "::"
                            + method.getName().replace("<init>", "new"));
                }
            }
            super.visitInvokeDynamicInsn(name, type, bootstrap, arguments);
        }
    }
}
