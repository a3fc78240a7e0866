package org.simsa.playground;

import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.simsa.console.ReadyHint;
import org.simsa.net.admin.Listeners;

/** Puts the playground's address in the ready message. */
@Component
public final class AddressHint implements ReadyHint {

    @Reference
    private Listeners listeners;

    @Override
    public String label() {
        return "Browser";
    }

    @Override
    public String hint() {
        return listeners.ports().stream()
                .filter(port -> port.name().equals("http") && port.problem().isEmpty())
                .map(port -> (port.tls() ? "https://" : "http://") + host(port.address()) + ":" + port.port() + "/")
                .findFirst()
                .orElse("");
    }

    private static String host(String address) {
        if (address.matches("127\\.0\\.0\\.1|[0.:]+")) {
            return "localhost";
        }
        return address.contains(":") ? "[" + address + "]" : address;
    }
}
