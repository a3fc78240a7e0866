package org.simsa.deploy.runtime;

import org.osgi.framework.Bundle;
import org.simsa.deploy.Deployments;
import org.simsa.deploy.artifact.Artifact;

/** An artifact in the framework. */
public record InstalledBundle(Artifact artifact, Bundle bundle) {
    static boolean isDeployed(Bundle bundle) {
        return bundle.getLocation().startsWith(Deployments.LOCATION);
    }

    public long id() {
        return bundle.getBundleId();
    }
}
