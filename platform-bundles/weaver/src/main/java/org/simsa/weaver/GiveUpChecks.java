package org.simsa.weaver;

import java.util.HashSet;
import java.util.Set;
import java.util.stream.Stream;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Asks {@code GivenUpCode} at a method's entry and before each jump back. A loop's jump lies outside each {@code try} in
 * the loop, so none of those can catch the error. A handler gets no check, since that of {@code synchronized} covers itself.
 */
final class GiveUpChecks extends MethodVisitor {
    private final Type owner;
    private final Set<Label> passed = new HashSet<>();
    private final Label entry = new Label();
    private boolean entryHasLine;

    GiveUpChecks(MethodVisitor next, String owner) {
        super(Opcodes.ASM9, next);
        this.owner = Type.getObjectType(owner);
    }

    @Override
    public void visitCode() {
        super.visitCode();
        super.visitLabel(entry);
        check();
    }

    /** A stack overflow often happens in the first check, and its report needs a line. */
    @Override
    public void visitLineNumber(int line, Label start) {
        if (!entryHasLine) {
            entryHasLine = true;
            super.visitLineNumber(line, entry);
        }
        super.visitLineNumber(line, start);
    }

    @Override
    public void visitLabel(Label label) {
        passed.add(label);
        super.visitLabel(label);
    }

    @Override
    public void visitJumpInsn(int opcode, Label target) {
        checkIfBack(target);
        super.visitJumpInsn(opcode, target);
    }

    @Override
    public void visitTableSwitchInsn(int min, int max, Label otherwise, Label... targets) {
        checkIfBack(otherwise, targets);
        super.visitTableSwitchInsn(min, max, otherwise, targets);
    }

    @Override
    public void visitLookupSwitchInsn(Label otherwise, int[] keys, Label[] targets) {
        checkIfBack(otherwise, targets);
        super.visitLookupSwitchInsn(otherwise, keys, targets);
    }

    private void checkIfBack(Label target, Label... others) {
        if (passed.contains(target) || Stream.of(others).anyMatch(passed::contains)) {
            check();
        }
    }

    private void check() {
        super.visitLdcInsn(owner);
        super.visitMethodInsn(
                Opcodes.INVOKESTATIC, "org/simsa/spi/guard/GivenUpCode", "check", "(Ljava/lang/Class;)V", false);
    }
}
