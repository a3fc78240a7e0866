package org.simsa.deploy.artifact;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.parsers.SAXParserFactory;
import org.jspecify.annotations.Nullable;
import org.simsa.api.ModuleInfo;
import org.simsa.api.SimsaModule;
import org.simsa.deploy.artifact.Artifact.DeclaredModule;
import org.simsa.spi.Printable;
import org.xml.sax.Attributes;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.DefaultHandler;

/** Reads and writes the Declarative Services description of a module. */
final class ComponentXml extends DefaultHandler {
    private static final String NAME = ModuleInfo.PREFIX_ + "name";
    private static final String TYPE = ModuleInfo.PREFIX_ + "type";

    private final List<DeclaredModule> modules = new ArrayList<>();
    private String component = "";
    private @Nullable String name;
    private @Nullable String type;
    private boolean providesModule;

    private ComponentXml() {}

    static List<DeclaredModule> modulesIn(InputStream xml, String path) throws IOException, DeployException {
        ComponentXml reader = new ComponentXml();
        try {
            SAXParserFactory parsers = SAXParserFactory.newDefaultNSInstance();
            parsers.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
            parsers.newSAXParser().parse(xml, reader);
        } catch (SAXException | ParserConfigurationException e) {
            throw new DeployException(Printable.of("its " + path + " is not valid: " + e.getMessage()));
        }
        for (DeclaredModule module : reader.modules) {
            if (module.name().isEmpty()) {
                throw ModuleClass.lacksModuleInfo(module.component());
            }
        }
        return reader.modules;
    }

    /** What bnd would write if the class carried {@code @Component}. */
    static String describe(ModuleClass module) {
        return """
                <?xml version="1.0" encoding="UTF-8"?>
                <scr:component xmlns:scr="http://www.osgi.org/xmlns/scr/v1.3.0" name="%1$s">
                  <property name="%2$s" value="%3$s"/>
                  <property name="%4$s" value="%5$s"/>
                  <property name="%7$s" value="%8$s"/>
                  <service scope="prototype"><provide interface="%6$s"/></service>
                  <implementation class="%1$s"/>
                </scr:component>
                """.formatted(
                        module.className(),
                        NAME,
                        quoted(module.name()),
                        TYPE,
                        quoted(module.type()),
                        SimsaModule.class.getName(),
                        ModuleInfo.PREFIX_ + "stateless",
                        module.stateless());
    }

    /** Names cannot hold angle brackets, which leaves these two. */
    private static String quoted(String name) {
        return name.replace("&", "&amp;").replace("\"", "&quot;");
    }

    @Override
    public void startElement(String namespace, String element, String qualifiedName, Attributes attributes) {
        if (element.equals("component")) {
            component = Objects.requireNonNullElse(attributes.getValue("name"), "");
        } else if (element.equals("implementation") && component.isEmpty()) {
            component = String.valueOf(attributes.getValue("class"));
        } else if (element.equals("property") && NAME.equals(attributes.getValue("name"))) {
            name = attributes.getValue("value");
        } else if (element.equals("property") && TYPE.equals(attributes.getValue("name"))) {
            type = attributes.getValue("value");
        } else if (element.equals("provide")) {
            providesModule |= SimsaModule.class.getName().equals(attributes.getValue("interface"));
        }
    }

    @Override
    public void endElement(String namespace, String element, String qualifiedName) {
        if (element.equals("component")) {
            if (providesModule) {
                modules.add(new DeclaredModule(
                        component, Objects.requireNonNullElse(name, ""), Objects.requireNonNullElse(type, "SERVICE")));
            }
            name = null;
            type = null;
            providesModule = false;
        }
    }
}
