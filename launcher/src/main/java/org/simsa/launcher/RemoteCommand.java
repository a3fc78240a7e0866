package org.simsa.launcher;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.simsa.launcher.cli.Arguments;
import org.simsa.launcher.cli.CommandFailure;
import org.simsa.launcher.cli.Distribution;
import org.simsa.launcher.cli.Subcommand;

/**
 * A command that uses the core as a plain library. The server must see the core only as a bundle, so it is not on the
 * launcher's class path, and such a command gets a class loader of its own.
 */
record RemoteCommand(String className) implements Subcommand.Body {
    private static final String PACKAGE = "org.simsa.launcher.";
    private static final Pattern NEEDS_THE_CORE =
            Pattern.compile(Pattern.quote(PACKAGE) + "(chat|checks|push|run)\\..*");
    private static final List<String> JARS = List.of(
            "lib/simsa-launcher.jar",
            "lib/simsa-runner.jar",
            "bundles/simsa-core.jar",
            "bundles/simsa-carrier.jar",
            "bundles/simsa-deploy.jar",
            "bundles/simsa-forms.jar",
            "bundles/jackson-core.jar",
            "bundles/org.osgi.util.promise.jar",
            "bundles/org.osgi.util.function.jar",
            "lib/slf4j-api.jar",
            "lib/slf4j-simple.jar");

    @Override
    public int run(Arguments arguments) throws IOException, InterruptedException {
        List<URL> jars = new ArrayList<>();
        for (String jar : JARS) {
            jars.add(Distribution.locate().path().resolve(jar).toUri().toURL());
        }
        try {
            Class<?> command = new Loader(jars).loadClass(PACKAGE + className);
            return ((Subcommand.Body) command.getConstructor().newInstance()).run(arguments);
        } catch (ReflectiveOperationException e) {
            throw new CommandFailure("The distribution is incomplete: " + e);
        }
    }

    private static final class Loader extends URLClassLoader {
        Loader(List<URL> jars) {
            super(jars.toArray(URL[]::new), RemoteCommand.class.getClassLoader());
        }

        @Override
        protected synchronized Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
            if (!NEEDS_THE_CORE.matcher(name).matches()) {
                return super.loadClass(name, resolve);
            }
            Class<?> loaded = findLoadedClass(name);
            return loaded == null ? findClass(name) : loaded;
        }
    }
}
