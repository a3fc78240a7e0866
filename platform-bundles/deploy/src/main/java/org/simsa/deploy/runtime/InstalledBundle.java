package org.simsa.deploy.runtime;

import org.osgi.framework.Bundle;
import org.simsa.deploy.Deployments;
import org.simsa.deploy.artifact.Artifact;

/** An artifact in the framework. */
public record InstalledBundle(Artifact artifact, Bundle bundle) {
    static boolean isDeployed(Bundle bundle) {
        return bundle.getLocation().startsWith(Deployments.LOCATION);
    }

    /** The name in {@code deploy/} that a deployed bundle came from. */
    public static String fileOf(Bundle bundle) {
        String location = bundle.getLocation();
        return location.substring(Deployments.LOCATION.length(), location.lastIndexOf('#'));
    }

    /** For a version that has started: whether someone has stopped or uninstalled it through OSGi since. */
    public boolean isStopped() {
        return (bundle.getState() & (Bundle.UNINSTALLED | Bundle.INSTALLED | Bundle.RESOLVED)) != 0;
    }

    public boolean isUninstalled() {
        return bundle.getState() == Bundle.UNINSTALLED;
    }

    public long id() {
        return bundle.getBundleId();
    }
}
