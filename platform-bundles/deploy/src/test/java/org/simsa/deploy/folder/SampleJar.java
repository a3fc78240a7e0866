package org.simsa.deploy.folder;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.jar.Attributes;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import org.osgi.framework.Constants;
import org.simsa.api.ModuleInfo;
import org.simsa.api.SimsaModule;

/** A bundle with a manifest and no classes. {@link FakeHostedBundles} reads its two extra headers. */
final class SampleJar {
    static final String MODULE = "Sample-Module";
    static final String FAILURE = "Sample-Failure";

    private static final String DESCRIPTION = "OSGI-INF/module.xml";

    private final Manifest manifest = new Manifest();

    private SampleJar(String symbolicName, String version) {
        with(Attributes.Name.MANIFEST_VERSION.toString(), "1.0");
        with(Constants.BUNDLE_MANIFESTVERSION, "2");
        with(Constants.BUNDLE_SYMBOLICNAME, symbolicName);
        with(Constants.BUNDLE_VERSION, version);
    }

    static SampleJar module(String name, String version) {
        return new SampleJar(name, version).with(MODULE, name).with("Service-Component", DESCRIPTION);
    }

    /** Exports the package of this name. */
    static SampleJar library(String name, String version) {
        return new SampleJar(name, version).with(Constants.EXPORT_PACKAGE, name + ";version=" + version);
    }

    SampleJar with(String header, String value) {
        manifest.getMainAttributes().putValue(header, value);
        return this;
    }

    byte[] bytes() throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (JarOutputStream jar = new JarOutputStream(bytes, manifest)) {
            String module = manifest.getMainAttributes().getValue(MODULE);
            if (module != null) {
                jar.putNextEntry(new JarEntry(DESCRIPTION));
                jar.write("""
                        <component name="sample">
                          <property name="%sname" value="%s"/>
                          <service><provide interface="%s"/></service>
                        </component>
                        """.formatted(ModuleInfo.PREFIX_, module, SimsaModule.class.getName())
                        .getBytes(UTF_8));
            }
        }
        return bytes.toByteArray();
    }
}
