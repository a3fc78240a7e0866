package org.simsa.runner.student;

import java.util.ArrayList;
import java.util.List;
import org.simsa.api.Client;
import org.simsa.api.Keep;
import org.simsa.api.Message;
import org.simsa.api.ModuleInfo;
import org.simsa.api.SimsaModule;

/** Does what most students' modules do, for the {@link Rehearsal}. */
@ModuleInfo(name = "Rehearsal")
public final class RehearsalModule implements SimsaModule {

    @Keep
    List<String> heard = new ArrayList<>();

    @Keep
    int count;

    @Override
    public void onMessage(Client from, Message message) {
        heard.add(message.text());
        count++;
        System.out.println(from.name() + " says " + message.text());
        from.send("Message " + count);
    }
}
