package org.simsa.weaver;

import java.lang.invoke.LambdaMetafactory;
import java.util.Arrays;
import org.objectweb.asm.Handle;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** Gives one method's callbacks a {@code writeReplace}, which tells their code and what they captured. */
final class SerializableCallbacks extends MethodVisitor {
    static final String TASK = ")Ljava/lang/Runnable;";
    static final String LISTENER = ")Lorg/simsa/api/ModuleConnection$Listener;";

    private static final Handle WITH_FLAGS = new Handle(
            Opcodes.H_INVOKESTATIC,
            Lambdas.FACTORY,
            "altMetafactory",
            "(Ljava/lang/invoke/MethodHandles$Lookup;Ljava/lang/String;Ljava/lang/invoke/MethodType;"
                    + "[Ljava/lang/Object;)Ljava/lang/invoke/CallSite;",
            false);

    SerializableCallbacks(MethodVisitor next) {
        super(Opcodes.ASM9, next);
    }

    @Override
    public void visitInvokeDynamicInsn(String name, String descriptor, Handle bootstrap, Object... arguments) {
        if (bootstrap.getOwner().equals(Lambdas.FACTORY)
                && bootstrap.getName().equals("metafactory")
                && (descriptor.endsWith(TASK) || descriptor.endsWith(LISTENER))) {
            Object[] flagged = Arrays.copyOf(arguments, arguments.length + 1);
            flagged[arguments.length] = LambdaMetafactory.FLAG_SERIALIZABLE;
            super.visitInvokeDynamicInsn(name, descriptor, WITH_FLAGS, flagged);
        } else {
            super.visitInvokeDynamicInsn(name, descriptor, bootstrap, arguments);
        }
    }
}
