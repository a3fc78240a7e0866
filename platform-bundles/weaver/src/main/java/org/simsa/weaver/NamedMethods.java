package org.simsa.weaver;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** Reads a class file's constant pool without ASM, which then need not be loaded for a class that has nothing to weave. */
final class NamedMethods {
    private static final int TEXT = 1;
    private static final int METHOD = 10;
    private static final int INTERFACE_METHOD = 11;
    private static final int DYNAMIC_CALL = 18;

    private final ByteBuffer file;

    /** Where each constant's tag is; 0 for the unused place after a long or a double. */
    private final int[] offsets;

    private NamedMethods(byte[] classFile) {
        file = ByteBuffer.wrap(classFile);
        offsets = new int[file.getChar(8)];
        int offset = 10;
        int index = 1;
        while (index < offsets.length) {
            offsets[index] = offset;
            int size = sizeAt(offset);
            index += file.get(offset) != TEXT && size == 9 ? 2 : 1;
            offset += size;
        }
    }

    /** All that the class may call or refer to. The owner of an {@code invokedynamic} is empty. */
    static List<MethodName> in(byte[] classFile) {
        return new NamedMethods(classFile).all();
    }

    private int sizeAt(int offset) {
        return switch (file.get(offset)) {
            case TEXT -> 3 + file.getChar(offset + 1);
            case 7, 8, 16, 19, 20 -> 3;
            case 15 -> 4;
            case 3, 4, 9, METHOD, INTERFACE_METHOD, 12, 17, DYNAMIC_CALL -> 5;
            case 5, 6 -> 9;
            default -> throw new IllegalArgumentException("a constant of the unknown kind " + file.get(offset));
        };
    }

    private List<MethodName> all() {
        List<MethodName> methods = new ArrayList<>();
        for (int offset : offsets) {
            int tag = offset == 0 ? 0 : file.get(offset);
            if (tag == METHOD || tag == INTERFACE_METHOD || tag == DYNAMIC_CALL) {
                String owner = tag == DYNAMIC_CALL ? "" : text(target(offset + 1) + 1);
                int nameAndType = target(offset + 3);
                methods.add(new MethodName(owner, text(nameAndType + 1), text(nameAndType + 3)));
            }
        }
        return methods;
    }

    private int target(int reference) {
        return offsets[file.getChar(reference)];
    }

    /** Only names in ASCII are looked for. */
    private String text(int reference) {
        int offset = target(reference);
        return new String(file.array(), offset + 3, file.getChar(offset + 1), ISO_8859_1);
    }
}
