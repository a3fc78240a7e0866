package org.simsa.deploy.artifact;

import java.net.URL;
import java.util.Map;

/** The classes that a deployed file could import right now. */
public interface VisibleClasses {
    /** A package's class files, by path, such as {@code org/simsa/api/Client.class}. */
    Map<String, URL> inPackage(String packageName);
}
