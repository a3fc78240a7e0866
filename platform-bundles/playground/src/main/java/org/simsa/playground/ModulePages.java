package org.simsa.playground;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.URLEncoder;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferencePolicy;
import org.simsa.net.WebHandler;
import org.simsa.net.WebRequest;
import org.simsa.net.WebResponse;
import org.simsa.net.admin.UntrustedPages;
import org.simsa.spi.admin.Administration;
import org.simsa.spi.admin.ModuleStatus;

/**
 * {@code /modules/NAME/}: the folder {@code simsa-page} in the jar of the module with that name. The jar is looked up
 * for each request, so the page is always that of the version which serves.
 */
@Component(service = {WebHandler.class, ModulePages.class})
public final class ModulePages implements WebHandler {
    private static final String PATH = "/modules/";

    private final BundleContext context;
    private final Administration administration;

    @Reference(policy = ReferencePolicy.DYNAMIC)
    private final List<UntrustedPages> untrusted = new CopyOnWriteArrayList<>();

    @Activate
    public ModulePages(BundleContext context, @Reference Administration administration) {
        this.context = context;
        this.administration = administration;
    }

    /** The address of the module's page, if it has one. */
    Optional<String> addressOf(ModuleStatus module) {
        if (pagesOf(module).isPresent()) {
            return Optional.of(folderOf(module));
        }
        try {
            return filesOf(module).filter(BundleFiles::hasIndex).map(files -> folderOf(module));
        } catch (IllegalStateException uninstalled) {
            return Optional.empty();
        }
    }

    private Optional<UntrustedPages> pagesOf(ModuleStatus module) {
        return untrusted.stream().filter(pages -> pages.hasPage(module.name())).findFirst();
    }

    private static String folderOf(ModuleStatus module) {
        return PATH + URLEncoder.encode(module.name(), UTF_8).replace("+", "%20") + "/";
    }

    private Optional<BundleFiles> filesOf(ModuleStatus module) {
        return Optional.ofNullable(module.hosted() ? context.getBundle(module.bundleId()) : null)
                .map(bundle -> new BundleFiles(bundle, "simsa-page/"));
    }

    @Override
    public String path() {
        return PATH;
    }

    @Override
    public WebResponse handle(WebRequest request) throws IOException {
        String path = request.path().substring(PATH.length());
        try {
            WebResponse response = serve(path);
            return response.status() == 404 ? serve(path) : response;
        } catch (IllegalStateException | IOException swapped) {
            // A swap can uninstall the jar between the look-up and the read. By then the new one serves.
            return serve(path);
        }
    }

    private WebResponse serve(String path) throws IOException {
        // A name may hold a slash, so the longest that fits is the one.
        Optional<ModuleStatus> module = administration.modules().stream()
                .filter(each -> isBelow(path, each.name()))
                .max(Comparator.comparingInt(each -> each.name().length()));
        Optional<BundleFiles> files = module.flatMap(this::filesOf);
        Optional<UntrustedPages> pushed = module.flatMap(this::pagesOf);
        if (module.isEmpty() || (files.isEmpty() && pushed.isEmpty())) {
            return WebResponse.text(404, "No module on this server has this page.\n");
        }
        String rest = path.substring(module.get().name().length());
        // The redirect is relative, because a proxy may serve all this under a prefix.
        if (rest.isEmpty()) {
            return new WebResponse(302, "text/plain", new byte[0], Map.of("Location", ".." + folderOf(module.get())));
        }
        return files.isPresent()
                ? files.get().serve(rest.substring(1))
                : BundleFiles.serve(pushed.orElseThrow(), module.get().name(), rest.substring(1));
    }

    private static boolean isBelow(String path, String folder) {
        return (path + "/").regionMatches(true, 0, folder + "/", 0, folder.length() + 1);
    }
}
