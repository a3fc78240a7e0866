package org.simsa.deploy.artifact;

import aQute.bnd.classfile.AnnotationInfo;
import aQute.bnd.classfile.AnnotationsAttribute;
import aQute.bnd.classfile.ClassFile;
import aQute.bnd.classfile.ElementInfo;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.simsa.api.SimsaModule;
import org.simsa.spi.Names;
import org.simsa.spi.Printable;

/**
 * The module among a file's classes, found without loading any of them.
 *
 * @param isComponent whether it carries {@code @Component}
 */
record ModuleClass(String className, String name, String type, boolean stateless, boolean isComponent) {
    private static final String MODULE = SimsaModule.class.getName().replace('.', '/');
    private static final String INFO = "Lorg/simsa/api/ModuleInfo;";
    private static final String COMPONENT = "Lorg/osgi/service/component/annotations/Component;";
    private static final String REFERENCE = "Lorg/osgi/service/component/annotations/Reference;";
    private static final int CLASS_VERSION_OF_JAVA_0 = 44;

    /** Empty if no class is meant to be a module, as in a library. The classes are keyed by internal name. */
    static Optional<ModuleClass> among(Map<String, ClassFile> classes) throws DeployException {
        List<ClassFile> marked = classes.values().stream()
                .filter(type -> annotation(type, INFO).isPresent())
                .toList();
        if (marked.size() > 1) {
            throw tooMany(marked.stream().map(ModuleClass::nameOf).toList());
        }
        if (marked.size() == 1) {
            return Optional.of(checked(marked.get(0), classes));
        }
        for (ClassFile type : classes.values()) {
            if (!Modifier.isAbstract(type.access) && mayBeModule(type.this_class, classes, false, 0)) {
                throw lacksModuleInfo(nameOf(type));
            }
        }
        return Optional.empty();
    }

    static boolean isComponent(ClassFile type) {
        return annotation(type, COMPONENT).isPresent();
    }

    static DeployException tooMany(List<String> classNames) {
        return new DeployException("it holds " + classNames.size() + " modules ("
                + Printable.of(String.join(", ", classNames))
                + "), and a file or a folder may hold one. Give each its own.");
    }

    static DeployException lacksModuleInfo(String className) {
        String simpleName = className.replaceFirst(".*[.$]", "");
        return new DeployException(Printable.of("the class " + className
                + " lacks @ModuleInfo. Put @ModuleInfo(name = \"" + simpleName + "\") on the line above it."));
    }

    private static ModuleClass checked(ClassFile type, Map<String, ClassFile> classes) throws DeployException {
        Map<String, Object> info = Stream.of(annotation(type, INFO).orElseThrow().values)
                .collect(Collectors.toMap(element -> element.name, element -> element.value));
        String name = String.valueOf(info.get("name"));
        String moduleType = String.valueOf(info.getOrDefault("type", "SERVICE"));
        Optional<String> problem = Names.problemWithName(name)
                .map(rule -> "the name in @ModuleInfo " + rule + ".")
                .or(() -> Names.problemWithType(moduleType).map(rule -> "the type in @ModuleInfo " + rule + "."))
                .or(() -> flaw(type, classes).map(flaw -> "the class " + nameOf(type) + " " + flaw));
        if (problem.isPresent()) {
            throw new DeployException(Printable.of(problem.get()));
        }
        return new ModuleClass(
                nameOf(type), name, moduleType, Boolean.TRUE.equals(info.get("stateless")), isComponent(type));
    }

    private static Optional<String> flaw(ClassFile type, Map<String, ClassFile> classes) {
        int java = type.major_version - CLASS_VERSION_OF_JAVA_0;
        int ours = Runtime.version().feature();
        if (java > ours) {
            return Optional.of("was compiled for Java " + java + ", and the server runs on Java " + ours
                    + ". Compile it with --release " + ours + ".");
        }
        if (!mayBeModule(type.this_class, classes, true, 0)) {
            return Optional.of("has @ModuleInfo but is no module. Add 'implements SimsaModule'.");
        }
        if (!Modifier.isPublic(type.access) || Modifier.isAbstract(type.access)) {
            return Optional.of("must be public, and not abstract. Declare it as 'public class'.");
        }
        if (isComponent(type)) {
            return Optional.empty();
        }
        if (Stream.<ElementInfo>concat(Stream.of(type.fields), Stream.of(type.methods))
                .anyMatch(member -> annotation(member, REFERENCE).isPresent())) {
            return Optional.of("uses @Reference, which needs @Component beside @ModuleInfo.");
        }
        boolean creatable = Stream.of(type.methods)
                .anyMatch(method -> method.name.equals("<init>")
                        && method.descriptor.equals("()V")
                        && Modifier.isPublic(method.access));
        return creatable
                ? Optional.empty()
                : Optional.of("needs a public constructor without parameters (and, if nested, to be static).");
    }

    /** @param trustLibraries the answer for a supertype from another file, which cannot be looked into here */
    private static boolean mayBeModule(String name, Map<String, ClassFile> classes, boolean trustLibraries, int depth) {
        ClassFile type = classes.get(name);
        if (type == null || depth > classes.size()) {
            return name.equals(MODULE) || (trustLibraries && !name.startsWith("java/"));
        }
        return Stream.concat(Stream.ofNullable(type.super_class), Stream.of(type.interfaces))
                .anyMatch(parent -> mayBeModule(parent, classes, trustLibraries, depth + 1));
    }

    private static Optional<AnnotationInfo> annotation(ElementInfo element, String descriptor) {
        return Stream.of(element.attributes)
                .filter(AnnotationsAttribute.class::isInstance)
                .flatMap(attribute -> Stream.of(((AnnotationsAttribute) attribute).annotations))
                .filter(annotation -> annotation.type.equals(descriptor))
                .findFirst();
    }

    private static String nameOf(ClassFile type) {
        return type.this_class.replace('/', '.');
    }
}
