package org.simsa.deploy.runtime;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.JarURLConnection;
import java.net.URL;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.jar.JarEntry;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.namespace.PackageNamespace;
import org.osgi.framework.wiring.BundleCapability;
import org.osgi.framework.wiring.BundleRequirement;
import org.osgi.framework.wiring.BundleRevision;
import org.osgi.framework.wiring.BundleWire;
import org.osgi.framework.wiring.BundleWiring;
import org.osgi.framework.wiring.FrameworkWiring;
import org.simsa.deploy.artifact.BundleWrapper;
import org.simsa.deploy.artifact.VisibleClasses;

/** Who exports what, and who is wired to whom. */
public final class Wiring implements VisibleClasses {
    private static final String PACKAGE = PackageNamespace.PACKAGE_NAMESPACE;
    private static final String COMPONENT_ANNOTATIONS = "org.osgi.service.component.annotations";

    private final BundleContext context;
    private final Isolation isolation;

    Wiring(BundleContext context, Isolation isolation) {
        this.context = context;
        this.isolation = isolation;
    }

    @Override
    public Map<String, URL> inPackage(String packageName) {
        if (packageName.equals(COMPONENT_ANNOTATIONS)) {
            return classesOf(context.getBundle().adapt(BundleWiring.class), packageName);
        }
        // The platform's bundles were installed first, so they come first here as they do for the resolver.
        for (Bundle bundle : context.getBundles()) {
            BundleWiring wiring = bundle.adapt(BundleWiring.class);
            if (wiring != null
                    && bundle.getBundleId() != 0
                    && isolation.isAvailable(bundle)
                    && PromisedPackages.isVisible(bundle, packageName)) {
                if (exportsOf(wiring, packageName).findAny().isPresent()) {
                    return classesOf(wiring, packageName);
                }
            }
        }
        return packageName.startsWith("org.osgi.") ? frameworkClasses(packageName) : Map.of();
    }

    /** The framework exports OSGi's own API, but cannot list it as it does a bundle's classes. */
    private static Map<String, URL> frameworkClasses(String packageName) {
        Map<String, URL> classes = new HashMap<>();
        Pattern inPackage = Pattern.compile(Pattern.quote(packageName.replace('.', '/')) + "/[^/]+\\.class");
        try {
            if (Bundle.class.getResource("Bundle.class").openConnection() instanceof JarURLConnection jar) {
                // The JDK keeps this jar open and shares it, so it is not closed here.
                jar.getJarFile().stream()
                        .map(JarEntry::getName)
                        .filter(inPackage.asMatchPredicate())
                        .forEach(path -> classes.put(path, Bundle.class.getResource("/" + path)));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return classes;
    }

    /** Whether installing the bundle anew would give it other libraries than it has. */
    public boolean isOutdated(InstalledBundle installed) {
        Bundle bundle = installed.bundle();
        return providersOf(bundle).stream().anyMatch(provider -> !isolation.isAvailable(provider))
                || (bundle.getHeaders("").get(BundleWrapper.WRAPPED) != null && missesAvailablePackage(bundle));
    }

    /** The loaders of the deployed bundles that export packages now. */
    List<ClassLoader> libraryLoaders() {
        return libraries()
                .map(BundleWiring::getClassLoader)
                .filter(Objects::nonNull)
                .toList();
    }

    /** For each package of a library that the bundle uses, the files that hold it, the one in use first. */
    Map<String, List<String>> holdersOfUsedPackages(Bundle bundle) {
        Map<String, List<String>> holders = new TreeMap<>();
        for (BundleWire wire : wiresOf(bundle, PACKAGE)) {
            Bundle provider = wire.getProvider().getBundle();
            String name = String.valueOf(wire.getCapability().getAttributes().get(PACKAGE));
            if (InstalledBundle.isDeployed(provider) && isolation.isAvailable(provider)) {
                Stream<Bundle> others = libraries()
                        .filter(library -> !library.getBundle().equals(bundle))
                        .filter(library -> exportsOf(library, name).anyMatch(wire.getRequirement()::matches))
                        .map(BundleWiring::getBundle);
                Stream<String> files =
                        Stream.concat(Stream.of(provider), others).map(InstalledBundle::fileOf);
                holders.put(name, files.distinct().toList());
            }
        }
        return holders;
    }

    private Stream<BundleWiring> libraries() {
        return Stream.of(context.getBundles())
                .filter(bundle -> InstalledBundle.isDeployed(bundle) && isolation.isAvailable(bundle))
                .map(bundle -> bundle.adapt(BundleWiring.class))
                .filter(wiring -> wiring != null
                        && !listOf(wiring.getCapabilities(PACKAGE)).isEmpty());
    }

    /** These bundles and all that they are wired to, directly or not. */
    public Set<Bundle> reachableFrom(Collection<InstalledBundle> roots) {
        Set<Bundle> reached = new HashSet<>();
        Deque<Bundle> open =
                roots.stream().map(InstalledBundle::bundle).collect(Collectors.toCollection(ArrayDeque::new));
        while (!open.isEmpty()) {
            Bundle next = open.pop();
            if (reached.add(next)) {
                open.addAll(providersOf(next));
            }
        }
        return reached;
    }

    /** The ids of the services that match any of the filters. */
    public Set<Object> servicesMatching(List<String> filters) {
        Set<Object> ids = new HashSet<>();
        for (String filter : filters) {
            try {
                ServiceReference<?>[] found = context.getAllServiceReferences(null, filter);
                Stream.ofNullable(found)
                        .flatMap(Stream::of)
                        .forEach(service -> ids.add(service.getProperty(Constants.SERVICE_ID)));
            } catch (InvalidSyntaxException e) {
                ids.add(filter);
            }
        }
        return ids;
    }

    /** What the resolver may choose from. */
    List<BundleCapability> candidatesFor(BundleRequirement requirement) {
        FrameworkWiring framework =
                context.getBundle(Constants.SYSTEM_BUNDLE_LOCATION).adapt(FrameworkWiring.class);
        List<BundleCapability> candidates = new ArrayList<>(framework.findProviders(requirement));
        isolation.filterMatches(requirement, candidates);
        return candidates;
    }

    /** A wrapped jar's imports are optional only because it does not say which it needs. */
    private boolean missesAvailablePackage(Bundle bundle) {
        BundleWiring wiring = bundle.adapt(BundleWiring.class);
        if (wiring == null) {
            return false;
        }
        List<BundleRequirement> missing =
                new ArrayList<>(bundle.adapt(BundleRevision.class).getDeclaredRequirements(PACKAGE));
        missing.removeIf(requirement -> PackageNamespace.RESOLUTION_DYNAMIC.equals(
                requirement.getDirectives().get(Constants.RESOLUTION_DIRECTIVE)));
        listOf(wiring.getRequiredWires(PACKAGE)).forEach(wire -> missing.remove(wire.getRequirement()));
        return missing.stream()
                .flatMap(requirement -> candidatesFor(requirement).stream())
                .anyMatch(export -> export.getRevision().getWiring() != null);
    }

    private static List<Bundle> providersOf(Bundle bundle) {
        return wiresOf(bundle, null).stream()
                .map(wire -> wire.getProvider().getBundle())
                .filter(provider -> InstalledBundle.isDeployed(provider) && !provider.equals(bundle))
                .toList();
    }

    private static List<BundleWire> wiresOf(Bundle bundle, @Nullable String namespace) {
        BundleWiring wiring = bundle.adapt(BundleWiring.class);
        return wiring == null ? List.of() : listOf(wiring.getRequiredWires(namespace));
    }

    private static Stream<BundleCapability> exportsOf(BundleWiring wiring, String packageName) {
        return listOf(wiring.getCapabilities(PACKAGE)).stream()
                .filter(export -> packageName.equals(export.getAttributes().get(PACKAGE)));
    }

    private static Map<String, URL> classesOf(BundleWiring wiring, String packageName) {
        Map<String, URL> classes = new HashMap<>();
        String folder = packageName.replace('.', '/');
        for (String path : listOf(wiring.listResources(folder, "*.class", BundleWiring.LISTRESOURCES_LOCAL))) {
            URL content = wiring.getBundle().getResource(path);
            if (content != null) {
                classes.put(path, content);
            }
        }
        return classes;
    }

    /** A wiring answers null once it is out of use, which can happen at any moment. */
    private static <T> List<T> listOf(@Nullable Collection<T> answer) {
        return answer == null ? List.of() : List.copyOf(answer);
    }
}
