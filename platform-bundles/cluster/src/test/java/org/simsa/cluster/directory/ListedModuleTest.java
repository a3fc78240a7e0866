package org.simsa.cluster.directory;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.simsa.spi.cluster.CodeVersion;

class ListedModuleTest {
    private final UUID host = UUID.randomUUID();
    private final UUID first = UUID.randomUUID();
    private final UUID second = UUID.randomUUID();
    private final ModuleLocation location = ModuleLocation.on(host, false);
    private final ListedModule listing = ListedModule.of(1, "Dice", "game", 7, ListedModule.Kind.HOSTED, location)
            .withStandby(first)
            .withStandby(second)
            .withVersion(host, new CodeVersion("1.10.0", "new", 1))
            .withVersion(first, new CodeVersion("1.9.0", "old", 9));

    private static UUID nodeOf(ListedModule module) {
        return module.locations().get(0).node();
    }

    private static ListedModule withoutItsLocation(ListedModule module) {
        return module.without(any -> true, node -> false, false).orElseThrow();
    }

    @Test
    void theNewestStandbyComesFirstAndTheSameFileIsNeverOlder() {
        ListedModule current = listing.withVersion(second, new CodeVersion("1.10.0", "new", 0));
        assertThat(nodeOf(withoutItsLocation(current))).isEqualTo(second);
        assertThat(nodeOf(current.movedFrom(location, false))).isEqualTo(second);
    }

    @Test
    void aMoveGoesToAnOlderVersionOnlyIfAskedTo() {
        ListedModule behind = listing.withVersion(second, new CodeVersion("1.10.0", "earlier", 0));
        assertThat(nodeOf(behind.movedFrom(location, false))).isEqualTo(host);
        assertThat(nodeOf(behind.movedFrom(location, true))).isEqualTo(second);
    }

    @Test
    void aModuleReturnsToItsFormerNodeOnlyUntilTheMoveIsConfirmed() {
        ListedModule moving = listing.movedFrom(location, true);
        assertThat(moving.movedFrom(location, true)).isEqualTo(moving);
        assertThat(nodeOf(withoutItsLocation(moving))).isEqualTo(host);
        ModuleLocation successor = moving.locations().get(0);
        assertThat(moving.recalledTo(host).confirmed(successor).runsOn(host)).isTrue();

        ListedModule moved = moving.confirmed(successor);
        assertThat(moved.recalledTo(host)).isEqualTo(moved);
        assertThat(nodeOf(withoutItsLocation(moved))).isEqualTo(second);
        assertThat(moved.versions()).doesNotContainKey(host);
    }
}
