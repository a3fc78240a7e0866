package org.simsa.weaver;

import java.util.HashSet;
import java.util.Set;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodTooLargeException;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** Puts each method of a class through the rewrites that were asked for. */
final class ClassRewriter extends ClassVisitor {
    private static final int MAJOR_VERSION = 6;

    private final Set<Rewrite> rewrites;
    private final Set<String> tooLarge;
    private String className = "";

    private ClassRewriter(ClassWriter writer, Set<Rewrite> rewrites, Set<String> tooLarge) {
        super(Opcodes.ASM9, writer);
        this.rewrites = rewrites;
        this.tooLarge = tooLarge;
    }

    /** A method that would outgrow the JVM's limit gets only {@link Rewrite#HARMFUL_CALLS}, which adds nothing to it. */
    static byte[] rewrite(byte[] classFile, Set<Rewrite> rewrites) {
        ClassReader reader = new ClassReader(classFile);
        // Some tools leave frames in a class that is too old for them. The JVM ignores those, and ASM refuses them.
        int options = reader.readUnsignedShort(MAJOR_VERSION) < Opcodes.V1_6 ? ClassReader.SKIP_FRAMES : 0;
        Set<String> tooLarge = new HashSet<>();
        while (true) {
            ClassWriter writer = new ClassWriter(reader, ClassWriter.COMPUTE_MAXS);
            reader.accept(new ClassRewriter(writer, rewrites, tooLarge), options);
            try {
                return writer.toByteArray();
            } catch (MethodTooLargeException e) {
                if (!tooLarge.add(e.getMethodName() + e.getDescriptor())) {
                    throw e;
                }
            }
        }
    }

    @Override
    public void visit(int version, int access, String name, String signature, String parent, String[] interfaces) {
        className = name;
        if (rewrites.contains(Rewrite.GIVE_UP_CHECKS) && (version & 0xFFFF) < Opcodes.V1_5) {
            // Java 5 brought the class constant that a check needs, and forbade a flag that old interfaces have.
            int allowed = (access & Opcodes.ACC_INTERFACE) == 0 ? access : access & ~Opcodes.ACC_SUPER;
            super.visit(Opcodes.V1_5, allowed, name, signature, parent, interfaces);
        } else {
            super.visit(version, access, name, signature, parent, interfaces);
        }
    }

    /** The visitor that is added last sees the code first. */
    @Override
    public MethodVisitor visitMethod(int access, String name, String descriptor, String signature, String[] thrown) {
        MethodVisitor code = super.visitMethod(access, name, descriptor, signature, thrown);
        if (rewrites.contains(Rewrite.HARMFUL_CALLS)) {
            code = new CallRedirector(code);
        }
        if (tooLarge.contains(name + descriptor)) {
            return code;
        }
        if (rewrites.contains(Rewrite.GIVE_UP_CHECKS)) {
            code = new GiveUpChecks(code, className);
        }
        if (rewrites.contains(Rewrite.SERIALIZABLE_CALLBACKS)) {
            code = new SerializableCallbacks(code);
        }
        if (rewrites.contains(Rewrite.TIME_AND_CHANCE)) {
            code = new TimeAndChanceCalls(code, name.equals("<init>"));
        }
        if (rewrites.contains(Rewrite.UNRECORDED_CALLS)) {
            code = new UnrecordedCalls(code);
        }
        return code;
    }
}
