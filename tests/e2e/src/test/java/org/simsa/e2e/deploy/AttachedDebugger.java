package org.simsa.e2e.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.jdi.Bootstrap;
import com.sun.jdi.VMDisconnectedException;
import com.sun.jdi.VirtualMachine;
import com.sun.jdi.connect.AttachingConnector;
import com.sun.jdi.connect.Connector;
import com.sun.jdi.connect.IllegalConnectorArgumentsException;
import com.sun.jdi.event.BreakpointEvent;
import com.sun.jdi.event.EventSet;
import com.sun.jdi.request.BreakpointRequest;
import com.sun.jdi.request.EventRequest;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/** A debugger on a loopback port. Like an editor's, its breakpoints hold one thread while the others run. */
final class AttachedDebugger implements AutoCloseable {
    private static final long PATIENCE_MILLIS = 60_000;

    private final VirtualMachine jvm;

    AttachedDebugger(int port) throws IOException, IllegalConnectorArgumentsException {
        AttachingConnector connector = Bootstrap.virtualMachineManager().attachingConnectors().stream()
                .filter(each -> each.name().equals("com.sun.jdi.SocketAttach"))
                .findFirst()
                .orElseThrow();
        Map<String, Connector.Argument> arguments = connector.defaultArguments();
        arguments.get("hostname").setValue("127.0.0.1");
        arguments.get("port").setValue("" + port);
        jvm = connector.attach(arguments);
    }

    /** Sets a breakpoint, runs the trigger, and waits for the hit. Resuming the result lets the thread go on. */
    EventSet stopIn(String className, String method, Runnable trigger) throws InterruptedException {
        DeployFolder.eventually(() -> assertThat(jvm.classesByName(className)).isNotEmpty());
        List<BreakpointRequest> breakpoints = jvm.classesByName(className).stream()
                .map(type -> type.methodsByName(method).get(0).location())
                .map(jvm.eventRequestManager()::createBreakpointRequest)
                .toList();
        for (BreakpointRequest breakpoint : breakpoints) {
            breakpoint.setSuspendPolicy(EventRequest.SUSPEND_EVENT_THREAD);
            breakpoint.enable();
        }
        trigger.run();
        EventSet hit = jvm.eventQueue().remove(PATIENCE_MILLIS);
        assertThat(hit).hasOnlyElementsOfType(BreakpointEvent.class);
        jvm.eventRequestManager().deleteEventRequests(breakpoints);
        return hit;
    }

    @Override
    public void close() {
        try {
            jvm.dispose();
        } catch (VMDisconnectedException e) {
            // The test has ended that JVM.
        }
    }
}
