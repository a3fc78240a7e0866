package org.simsa.modules.mq;

import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.simsa.api.ModuleContext;
import org.simsa.api.ModuleInfo;
import org.simsa.api.SimsaModule;
import org.simsa.common.hosted.ProtocolModule;
import org.simsa.modules.mq.protocol.MqDispatcher;
import org.simsa.spi.RunningModules;
import org.simsa.store.Accounts;
import org.simsa.store.Database;

/** The module. Each message is one packet. */
@Component(service = SimsaModule.class)
@ModuleInfo(name = MqServer.NAME, type = "MQ")
public final class MqServer extends ProtocolModule<MqDispatcher> {
    static final String NAME = "MQServer";

    private final MqDispatcher.Services services;

    @Activate
    public MqServer(
            @Reference Database database,
            @Reference Accounts accounts,
            @Reference RunningModules modules,
            @Reference MqModuleAccess access) {
        super(access);
        services = new MqDispatcher.Services(database, accounts, () -> access.payloadLimit, modules::contains);
    }

    @Override
    protected MqDispatcher start(ModuleContext context, byte[] snapshot) {
        return new MqDispatcher(context, services, snapshot);
    }
}
