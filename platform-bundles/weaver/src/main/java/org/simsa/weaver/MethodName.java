package org.simsa.weaver;

/** A method or a constructor, as a class file names it. */
record MethodName(String owner, String name, String descriptor) {
    /** Without the brackets. */
    String parameters() {
        return descriptor.substring(1, descriptor.indexOf(')'));
    }

    String result() {
        return descriptor.substring(descriptor.indexOf(')') + 1);
    }

    String simpleOwner() {
        return owner.substring(owner.lastIndexOf('/') + 1);
    }

    /** As source code refers to it, such as {@code Date::new}. */
    String asReference() {
        return simpleOwner() + "::" + (isConstructor() ? "new" : name);
    }

    boolean isConstructor() {
        return name.equals("<init>");
    }

    boolean isJdks() {
        return owner.startsWith("java/") || owner.startsWith("javax/");
    }

    boolean is(String otherName, String otherDescriptor) {
        return name.equals(otherName) && descriptor.equals(otherDescriptor);
    }
}
