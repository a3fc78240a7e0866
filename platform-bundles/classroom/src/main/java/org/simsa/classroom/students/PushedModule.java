package org.simsa.classroom.students;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import org.simsa.carrier.orders.HostOrders;
import org.simsa.classroom.files.ClassFailure;
import org.simsa.spi.Printable;
import org.simsa.spi.admin.ChildModules;
import org.simsa.spi.admin.ModuleStates;
import org.simsa.spi.admin.StatePolicy;
import org.simsa.spi.routing.RoomStatus;

/** A project's module, as the console and the API ask about it. Each question takes its turn among the student's changes. */
record PushedModule(Student student, Project project) implements ChildModules.Child {
    @Override
    public String name() {
        return project.module();
    }

    @Override
    public CompletableFuture<List<ModuleStates.KeptField>> keptFields(String room) {
        return student.ask(
                project,
                (host, module) -> host.keptFields(module, room).stream()
                        .map(field -> new ModuleStates.KeptField(
                                Printable.of(field.room()), Printable.of(field.name()), Printable.of(field.value())))
                        .toList());
    }

    @Override
    public CompletableFuture<List<RoomStatus>> rooms() {
        return project.isRunning()
                ? student.ask(project, (host, module) -> host.rooms().getOrDefault(module, List.of()))
                : CompletableFuture.completedFuture(List.of());
    }

    @Override
    public CompletableFuture<Void> reload(StatePolicy policy) {
        if (!project.isRunning() && !(student.isAsleep() && project.canWake())) {
            return CompletableFuture.failedFuture(
                    new ClassFailure(409, project.name() + " is not running. A push starts it again."));
        }
        return tell((host, module) -> host.reload(module, policy));
    }

    @Override
    public CompletableFuture<Void> dropState() {
        return student.retryWithoutState(project)
                .thenCompose(started -> started
                        ? CompletableFuture.allOf()
                        : tell((host, module) -> host.reload(module, StatePolicy.DROP)))
                .thenRun(() -> student.log().add(name(), "The kept state of " + project.name() + " was dropped."));
    }

    @Override
    public CompletableFuture<Void> dropSetAside(String room) {
        return tell((host, module) -> host.dropSetAside(module, room));
    }

    private CompletableFuture<Void> tell(BiConsumer<HostOrders, String> order) {
        if (name().isEmpty()) {
            return CompletableFuture.failedFuture(new ClassFailure(409, project.name() + " holds no module."));
        }
        return student.ask(project, (host, module) -> {
                    order.accept(host, module);
                    return true;
                })
                .thenRun(() -> {});
    }
}
