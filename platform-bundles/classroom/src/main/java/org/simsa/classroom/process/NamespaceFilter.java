package org.simsa.classroom.process;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Optional;

/**
 * A seccomp filter that keeps a sandbox from making namespaces, in which it could mount file systems of any size. The
 * kernel runs this small program before each system call. The numbers differ from one kind of processor to another.
 */
record NamespaceFilter(int architecture, int cloneCall, int unshareCall, int setnsCall) {

    private static final int CLONE3_CALL = 435;

    /** On x86-64, the same calls have a second set of numbers from here on. */
    private static final int FIRST_X32_CALL = 0x4000_0000;

    /** Every CLONE_NEW flag that clone takes. */
    private static final int NAMESPACE_FLAGS = 0x7e02_0000;

    // Where the kernel puts what the program may read.
    private static final int CALL = 0;
    private static final int ARCHITECTURE = 4;
    private static final int FIRST_ARGUMENT = 16;

    // The instructions.
    private static final int LOAD = 0x20;
    private static final int IF_EQUAL = 0x15;
    private static final int IF_AT_LEAST = 0x35;
    private static final int IF_ANY_BIT = 0x45;
    private static final int RETURN = 0x06;

    // The answers.
    private static final int ALLOW = 0x7fff_0000;
    private static final int NOT_PERMITTED = 0x0005_0001;
    private static final int NO_SUCH_CALL = 0x0005_0026;

    /** @param processor as in the property {@code os.arch} */
    static Optional<NamespaceFilter> of(String processor) {
        return switch (processor) {
            case "amd64" -> Optional.of(new NamespaceFilter(0xc000_003e, 56, 272, 308));
            case "aarch64" -> Optional.of(new NamespaceFilter(0xc000_00b7, 220, 97, 268));
            default -> Optional.empty();
        };
    }

    byte[] program() {
        ByteBuffer program = ByteBuffer.allocate(256).order(ByteOrder.LITTLE_ENDIAN);
        // A 64-bit process can make 32-bit calls too, which have other numbers.
        add(program, LOAD, ARCHITECTURE, 0, 0);
        answerUnless(program, IF_EQUAL, architecture, NO_SUCH_CALL);
        add(program, LOAD, CALL, 0, 0);
        answerIf(program, IF_AT_LEAST, FIRST_X32_CALL, NO_SUCH_CALL);
        // A filter cannot see the flags of clone3. This answer makes the C library use clone instead.
        answerIf(program, IF_EQUAL, CLONE3_CALL, NO_SUCH_CALL);
        answerIf(program, IF_EQUAL, unshareCall, NOT_PERMITTED);
        answerIf(program, IF_EQUAL, setnsCall, NOT_PERMITTED);
        answerUnless(program, IF_EQUAL, cloneCall, ALLOW);
        add(program, LOAD, FIRST_ARGUMENT, 0, 0);
        answerIf(program, IF_ANY_BIT, NAMESPACE_FLAGS, NOT_PERMITTED);
        add(program, RETURN, ALLOW, 0, 0);
        byte[] bytes = new byte[program.flip().remaining()];
        program.get(bytes);
        return bytes;
    }

    private static void answerIf(ByteBuffer program, int test, int value, int answer) {
        add(program, test, value, 0, 1);
        add(program, RETURN, answer, 0, 0);
    }

    private static void answerUnless(ByteBuffer program, int test, int value, int answer) {
        add(program, test, value, 1, 0);
        add(program, RETURN, answer, 0, 0);
    }

    private static void add(ByteBuffer program, int instruction, int value, int skipIfTrue, int skipIfFalse) {
        program.putShort((short) instruction)
                .put((byte) skipIfTrue)
                .put((byte) skipIfFalse)
                .putInt(value);
    }
}
