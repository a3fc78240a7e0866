package org.simsa.modules.upc;

import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.simsa.modules.upc.state.UpcLimit;
import org.simsa.spi.settings.Setting;

/** Tells the server which {@code module.UPC.KEY} settings there are, so that it can refuse a value that would not apply. */
@Component(service = {})
public final class UpcSettingDeclarations {
    @Activate
    public UpcSettingDeclarations(BundleContext context) {
        for (UpcLimit limit : UpcLimit.values()) {
            context.registerService(Setting.class, limit.setting(), null);
        }
    }
}
