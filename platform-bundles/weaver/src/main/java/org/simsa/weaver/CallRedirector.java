package org.simsa.weaver;

import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.simsa.spi.woven.ClassPathLookups;
import org.simsa.spi.woven.DataFiles;
import org.simsa.spi.woven.Exits;
import org.simsa.spi.woven.JdbcDrivers;

/** Rewrites one method to call stand-ins for what would harm the server or fail in a bundle. */
final class CallRedirector extends MethodVisitor {
    /** By the original's class, method and descriptor. */
    private static final Map<String, Handle> STAND_INS = new HashMap<>();

    static {
        // The receiver becomes the first argument, so the operand stack stays as it is.
        redirect("java/lang/System.exit(I)V", Exits.class, "(I)V");
        redirect("java/lang/Runtime.exit(I)V", Exits.class, "(Ljava/lang/Runtime;I)V");
        redirect("java/lang/Runtime.halt(I)V", Exits.class, "(Ljava/lang/Runtime;I)V");
        for (String owner : List.of("org/osgi/framework/Bundle", "org/osgi/framework/BundleContext")) {
            String rest = "Ljava/lang/String;)Ljava/io/File;";
            redirect(owner + ".getDataFile(" + rest, DataFiles.class, "(L" + owner + ";" + rest);
        }
        redirectAll(ClassPathLookups.class, "java/lang/Class", "java/util/ServiceLoader", "java/lang/System");
        redirectAll(JdbcDrivers.class, "java/sql/DriverManager");
    }

    CallRedirector(MethodVisitor next) {
        super(Opcodes.ASM9, next);
    }

    private static void redirect(String call, Class<?> standIns, String descriptor) {
        String method = call.substring(call.indexOf('.') + 1, call.indexOf('('));
        STAND_INS.put(
                call,
                new Handle(Opcodes.H_INVOKESTATIC, standIns.getName().replace('.', '/'), method, descriptor, false));
    }

    /** Each public method stands in for the static one of its name and descriptor, in whichever owner has one. */
    private static void redirectAll(Class<?> standIns, String... owners) {
        for (Method method : standIns.getDeclaredMethods()) {
            String descriptor = org.objectweb.asm.Type.getMethodDescriptor(method);
            if (Modifier.isPublic(method.getModifiers())) {
                Stream.of(owners)
                        .forEach(owner -> redirect(owner + "." + method.getName() + descriptor, standIns, descriptor));
            }
        }
    }

    private static @Nullable Handle standIn(String owner, String name, String descriptor) {
        return STAND_INS.get(owner + "." + name + descriptor);
    }

    /** A method reference is a handle among the arguments of an {@code invokedynamic}. */
    private static Object redirected(Object constant) {
        return constant instanceof Handle handle
                ? Objects.requireNonNullElse(standIn(handle.getOwner(), handle.getName(), handle.getDesc()), handle)
                : constant;
    }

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
        Object[] changedArguments =
                Stream.of(arguments).map(CallRedirector::redirected).toArray();
        super.visitInvokeDynamicInsn(method, type, bootstrap, changedArguments);
    }
}
