package org.simsa.playground;

import java.io.IOException;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.simsa.net.WebHandler;
import org.simsa.net.WebRequest;
import org.simsa.net.WebResponse;

/** The playground's own files, among them the stylesheet and scripts that all pages share. */
@Component
public final class Playground implements WebHandler {
    private final BundleFiles files;

    @Activate
    public Playground(BundleContext context) {
        files = new BundleFiles(context.getBundle(), "site/");
    }

    @Override
    public String path() {
        return "/";
    }

    @Override
    public WebResponse handle(WebRequest request) throws IOException {
        return files.serve(request.path().substring(1));
    }
}
