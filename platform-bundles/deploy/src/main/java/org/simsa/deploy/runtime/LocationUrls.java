package org.simsa.deploy.runtime;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.net.URL;
import java.net.URLConnection;
import java.util.Map;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.url.AbstractURLStreamHandlerService;
import org.osgi.service.url.URLConstants;
import org.osgi.service.url.URLStreamHandlerService;
import org.simsa.deploy.Deployments;
import org.simsa.deploy.artifact.Artifact;

/** Makes a deployed bundle's location a URL of its content, which is where {@link Bundle#update()} reads it from. */
final class LocationUrls extends AbstractURLStreamHandlerService {
    private final BundleContext context;
    private final Map<Long, Artifact> artifacts;

    /** @param artifacts by their bundles' ids */
    LocationUrls(BundleContext context, Map<Long, Artifact> artifacts) {
        this.context = context;
        this.artifacts = artifacts;
    }

    ServiceRegistration<?> register() {
        String protocol = Deployments.LOCATION.replace(":", "");
        return context.registerService(
                URLStreamHandlerService.class,
                this,
                FrameworkUtil.asDictionary(Map.of(URLConstants.URL_HANDLER_PROTOCOL, protocol)));
    }

    @Override
    public URLConnection openConnection(URL url) throws IOException {
        // The number at the end tells the bundle, whatever parsing has made of the file's name.
        String number = url.toString().replaceFirst("(?s).*#", "#");
        for (Map.Entry<Long, Artifact> installed : artifacts.entrySet()) {
            Bundle bundle = context.getBundle(installed.getKey());
            if (bundle != null && bundle.getLocation().endsWith(number)) {
                return installed.getValue().file().toUri().toURL().openConnection();
            }
        }
        throw new FileNotFoundException("No bundle is installed from " + url);
    }
}
