package org.simsa.weaver;

import java.util.Set;
import java.util.TreeSet;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.Handle;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** Lists a class's method references to clocks. One that was made before the class was woven keeps the JDK's. */
final class ClockReferences extends ClassVisitor {
    private final Set<String> found = new TreeSet<>();

    private ClockReferences() {
        super(Opcodes.ASM9);
    }

    static Set<String> in(byte[] classFile) {
        ClockReferences references = new ClockReferences();
        new ClassReader(classFile).accept(references, ClassReader.SKIP_DEBUG);
        return references.found;
    }

    @Override
    public MethodVisitor visitMethod(int access, String name, String descriptor, String signature, String[] thrown) {
        return new MethodVisitor(api) {
            @Override
            public void visitInvokeDynamicInsn(String method, String type, Handle bootstrap, Object... arguments) {
                Handle target = Lambdas.target(bootstrap, arguments);
                if (target != null && StandIns.ofClock(Lambdas.nameOf(target)) != null) {
                    found.add(Lambdas.nameOf(target).asReference());
                }
            }
        };
    }
}
