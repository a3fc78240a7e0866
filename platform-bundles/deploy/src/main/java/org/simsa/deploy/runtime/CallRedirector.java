package org.simsa.deploy.runtime;

import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Handle;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.simsa.spi.woven.Exits;

/** Rewrites a class to call {@link Exits} instead of {@code System.exit}, {@code Runtime.exit} and {@code halt}. */
final class CallRedirector extends ClassVisitor {
    private static final String EXITS = Exits.class.getName().replace('.', '/');
    private static final String ON_RUNTIME = "(Ljava/lang/Runtime;I)V";

    /** The receiver becomes the first argument, so the operand stack stays as it is. */
    private static final Map<String, Handle> STAND_INS = Map.of(
            "java/lang/System.exit(I)V", new Handle(Opcodes.H_INVOKESTATIC, EXITS, "exit", "(I)V", false),
            "java/lang/Runtime.exit(I)V", new Handle(Opcodes.H_INVOKESTATIC, EXITS, "exit", ON_RUNTIME, false),
            "java/lang/Runtime.halt(I)V", new Handle(Opcodes.H_INVOKESTATIC, EXITS, "halt", ON_RUNTIME, false));

    private boolean changed;

    private CallRedirector(ClassWriter writer) {
        super(Opcodes.ASM9, writer);
    }

    /** Empty if the class makes no such call. */
    static Optional<byte[]> redirect(byte[] classFile) {
        ClassWriter writer = new ClassWriter(0);
        CallRedirector redirector = new CallRedirector(writer);
        new ClassReader(classFile).accept(redirector, 0);
        return redirector.changed ? Optional.of(writer.toByteArray()) : Optional.empty();
    }

    private @Nullable Handle standIn(String owner, String name, String descriptor) {
        Handle standIn = STAND_INS.get(owner + "." + name + descriptor);
        changed |= standIn != null;
        return standIn;
    }

    /** A method reference is a handle among the arguments of an {@code invokedynamic}. */
    private Object redirected(Object constant) {
        return constant instanceof Handle handle
                ? Objects.requireNonNullElse(standIn(handle.getOwner(), handle.getName(), handle.getDesc()), handle)
                : constant;
    }

    @Override
    public MethodVisitor visitMethod(int access, String name, String descriptor, String signature, String[] thrown) {
        return new MethodVisitor(api, super.visitMethod(access, name, descriptor, signature, thrown)) {
            @Override
            public void visitMethodInsn(int opcode, String owner, String method, String type, boolean isInterface) {
                Handle standIn = standIn(owner, method, type);
                if (standIn == null) {
                    super.visitMethodInsn(opcode, owner, method, type, isInterface);
                } else {
                    super.visitMethodInsn(
                            Opcodes.INVOKESTATIC, standIn.getOwner(), standIn.getName(), standIn.getDesc(), false);
                }
            }

            @Override
            public void visitInvokeDynamicInsn(String method, String type, Handle bootstrap, Object... arguments) {
                Object[] changedArguments = Stream.of(arguments)
                        .map(CallRedirector.this::redirected)
                        .toArray();
                super.visitInvokeDynamicInsn(method, type, bootstrap, changedArguments);
            }
        };
    }
}
