package org.simsa.playground;

import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.net.URLConnection;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import org.osgi.framework.Bundle;
import org.simsa.net.WebResponse;
import org.simsa.net.admin.UntrustedPages;

/** Serves the files in one folder of a bundle. */
record BundleFiles(Bundle bundle, String folder) {
    private static final String INDEX = "index.html";
    private static final int LARGEST_MIB = 8;
    private static final int LARGEST = LARGEST_MIB * 1024 * 1024;

    /** No part starts with a dot, so a path can neither leave the folder nor name a hidden file. */
    private static final Pattern FORBIDDEN = Pattern.compile("(^|/)[./]|[\\\\\\p{Cntrl}]");

    private static final Map<String, String> TYPES = Map.of(
            "html", "text/html; charset=utf-8",
            "css", "text/css; charset=utf-8",
            "js", "text/javascript; charset=utf-8",
            "mjs", "text/javascript; charset=utf-8",
            "txt", "text/plain; charset=utf-8",
            "json", "application/json",
            "svg", "image/svg+xml",
            "wasm", "application/wasm",
            "woff2", "font/woff2");

    boolean hasIndex() {
        return bundle.getEntry(folder + INDEX) != null;
    }

    /** The path is relative to the folder. */
    WebResponse serve(String path) throws IOException {
        String file = fileAt(path);
        URL entry = FORBIDDEN.matcher(file).find() ? null : bundle.getEntry(folder + file);
        if (entry == null || entry.getPath().endsWith("/")) {
            return WebResponse.text(404, "There is nothing at this address.\n");
        }
        try (InputStream in = entry.openStream()) {
            byte[] body = in.readNBytes(LARGEST + 1);
            return body.length > LARGEST
                    ? WebResponse.text(500, "A page's file may have " + LARGEST_MIB + " MiB, and this one has more.\n")
                    : new WebResponse(200, typeOf(file), body, Map.of("Cache-Control", "no-cache"));
        }
    }

    /** The same, for a module that has no bundle. */
    static WebResponse serve(UntrustedPages pages, String module, String path) throws IOException {
        String file = fileAt(path);
        Optional<byte[]> body = FORBIDDEN.matcher(file).find() ? Optional.empty() : pages.file(module, file);
        return body.map(bytes -> new WebResponse(
                        200, typeOf(file), bytes, Map.of("Cache-Control", "no-cache", UntrustedPages.HEADER, "1")))
                .orElseGet(() -> WebResponse.text(404, "There is nothing at this address.\n"));
    }

    private static String fileAt(String path) {
        return path.isEmpty() || path.endsWith("/") ? path + INDEX : path;
    }

    private static String typeOf(String file) {
        String known = TYPES.get(file.substring(file.lastIndexOf('.') + 1).toLowerCase(Locale.ROOT));
        return known != null
                ? known
                : Objects.requireNonNullElse(URLConnection.guessContentTypeFromName(file), "application/octet-stream");
    }
}
