package org.simsa.modules.symple;

import java.util.ArrayList;
import java.util.List;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.simsa.modules.symple.peers.SympleOptions;
import org.simsa.modules.symple.signon.Redis;
import org.simsa.spi.settings.Setting;
import org.simsa.spi.settings.Values;

/** Tells the server which {@code module.Symple.KEY} settings there are, so that it can refuse a value that would not apply. */
@Component(service = {})
public final class SympleSettingDeclarations {
    @Activate
    public SympleSettingDeclarations(BundleContext context) {
        List<Setting<?>> all = new ArrayList<>(SympleOptions.ALL);
        all.add(SympleOptions.declare("redis", "", Redis::checkedUrl, "The Redis that tokens are looked up in."));
        all.add(SympleOptions.declare("redis-password", "", Values.text(), "Its password."));
        all.forEach(setting -> context.registerService(Setting.class, setting, null));
    }
}
