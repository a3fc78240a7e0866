package org.simsa.spi.woven;

import java.sql.Connection;
import java.sql.Driver;
import java.sql.DriverAction;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Enumeration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Stands in for {@link DriverManager} in deployed code. The real one looks for drivers only once, and only on the
 * launcher's class path, and it would keep each replaced version's driver in memory.
 */
public final class JdbcDrivers {
    private static final StackWalker CALLERS = StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);

    /** Each class holds its own drivers, so they go when it does. */
    private static final ClassValue<List<Driver>> REGISTERED = new ClassValue<>() {
        @Override
        protected List<Driver> computeValue(Class<?> type) {
            return new CopyOnWriteArrayList<>();
        }
    };

    private static final Set<Class<?>> CLASSES =
            Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));

    private static final List<String> SERVERS_OWN = List.of("org.sqlite.JDBC", "org.postgresql.Driver");

    private JdbcDrivers() {}

    public static void registerDriver(Driver driver) {
        REGISTERED.get(driver.getClass()).add(driver);
        CLASSES.add(driver.getClass());
    }

    public static void registerDriver(Driver driver, @Nullable DriverAction onDeregistering) {
        registerDriver(driver);
    }

    public static void deregisterDriver(@Nullable Driver driver) {
        if (driver != null) {
            REGISTERED.get(driver.getClass()).remove(driver);
        }
    }

    public static Connection getConnection(String url) throws SQLException {
        return connect(CALLERS.getCallerClass(), url, new Properties());
    }

    public static Connection getConnection(String url, Properties info) throws SQLException {
        return connect(CALLERS.getCallerClass(), url, info);
    }

    public static Connection getConnection(String url, @Nullable String user, @Nullable String password)
            throws SQLException {
        Properties info = new Properties();
        Optional.ofNullable(user).ifPresent(name -> info.put("user", name));
        Optional.ofNullable(password).ifPresent(secret -> info.put("password", secret));
        return connect(CALLERS.getCallerClass(), url, info);
    }

    public static Driver getDriver(String url) throws SQLException {
        return driverFor(CALLERS.getCallerClass(), url);
    }

    public static Enumeration<Driver> getDrivers() {
        return Collections.enumeration(visibleTo(CALLERS.getCallerClass()));
    }

    public static Stream<Driver> drivers() {
        return visibleTo(CALLERS.getCallerClass()).stream();
    }

    private static Connection connect(Class<?> caller, String url, Properties info) throws SQLException {
        return driverFor(caller, url).connect(url, info);
    }

    private static Driver driverFor(Class<?> caller, String url) throws SQLException {
        for (Driver driver : visibleTo(caller)) {
            if (driver.acceptsURL(url)) {
                return driver;
            }
        }
        throw new SQLException(
                "No suitable driver found for " + url
                        + ". Name its library in a //DEPS line, or put its jar in deploy/",
                "08001");
    }

    private static List<Driver> visibleTo(Class<?> caller) {
        ClassLoader view = new CallersView(caller.getClassLoader());
        Map<Class<?>, Driver> drivers = new LinkedHashMap<>();
        for (Driver driver : ServiceLoader.load(Driver.class, view)) {
            drivers.put(driver.getClass(), driver);
        }
        for (Class<?> type : CLASSES.toArray(new Class<?>[0])) {
            if (classIn(view, type.getName()).equals(Optional.of(type))) {
                REGISTERED.get(type).forEach(driver -> drivers.put(type, driver));
            }
        }
        List<Driver> all = new ArrayList<>(drivers.values());
        SERVERS_OWN.forEach(name -> classIn(view, name)
                .filter(type -> !drivers.containsKey(type))
                .flatMap(JdbcDrivers::create)
                .ifPresent(all::add));
        return all;
    }

    private static Optional<Class<?>> classIn(ClassLoader loader, String name) {
        try {
            return Optional.of(loader.loadClass(name));
        } catch (ClassNotFoundException | LinkageError hidden) {
            return Optional.empty();
        }
    }

    private static Optional<Driver> create(Class<?> type) {
        try {
            return Optional.of(type.asSubclass(Driver.class).getConstructor().newInstance());
        } catch (ReflectiveOperationException unusable) {
            return Optional.empty();
        }
    }
}
