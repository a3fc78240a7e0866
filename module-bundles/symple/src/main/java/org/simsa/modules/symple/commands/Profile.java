package org.simsa.modules.symple.commands;

import java.util.Map;
import java.util.stream.Stream;
import org.simsa.forms.Field;
import org.simsa.forms.Form;
import org.simsa.forms.Group;
import org.simsa.forms.Json;
import org.simsa.modules.symple.peers.SymplePeer;
import org.simsa.modules.symple.peers.SymplePresence;
import org.simsa.modules.symple.peers.SympleRooms;
import org.simsa.modules.symple.wire.SympleRejection;

/** The form in which a peer edits what its presence says about it. */
public final class Profile {
    private static final String NODE = "profile";
    private static final int MAX_NAME = 64;
    private static final int MAX_TEXT = 1000;

    private final SympleRooms rooms;
    private final SymplePresence presence;

    public Profile(SympleRooms rooms, SymplePresence presence) {
        this.rooms = rooms;
        this.presence = presence;
    }

    Map<String, Object> answer(SymplePeer peer, Map<String, Object> command) {
        if (!NODE.equals(command.get("node"))) {
            throw new SympleRejection(404, "The only node here is '" + NODE + "'.");
        }
        Sheet sheet = new Sheet(peer);
        return sheet.form().answer(command, sheet::check, sheet::save);
    }

    /** One peer's copy of the form. */
    private final class Sheet {
        private final Field name = Field.text("name", "Name").required();
        private final Field about = Field.textMulti("about", "About you");
        private final Field avatar = Field.media("avatar", "Picture").hint("An https address.");
        private final Field availability = Field.list("availability", "Availability")
                .option("available", "Available")
                .option("away", "Away")
                .option("busy", "Busy");
        private final Field interests = Field.listMulti("interests", "Interests")
                .option("chat", "Chat")
                .option("games", "Games")
                .option("services", "Services");
        private final Field calls = Field.bool("calls", "Accepts calls");
        private final Field extra = Field.custom("extra", "Extra").hint("A JSON object for your own application.");
        private final SymplePeer peer;
        private final Map<String, Object> now;

        Sheet(SymplePeer peer) {
            this.peer = peer;
            this.now = peer.describe(true);
            Map.of(
                            "name",
                            name,
                            "about",
                            about,
                            "avatar",
                            avatar,
                            "availability",
                            availability,
                            "interests",
                            interests,
                            "calls",
                            calls)
                    .forEach(
                            (id, field) -> field.current(Json.texts(now.get(id)).toArray(String[]::new)));
            if (now.containsKey("extra")) {
                extra.current(Json.write(now.get("extra")));
            }
        }

        Form form() {
            return new Form(
                    Group.page("Profile", Group.section("Identity", name, about, avatar)),
                    Group.page("Preferences", Group.section("Reach", availability, interests, calls), extra));
        }

        void check() {
            if (!name.value().equals(peer.name())) {
                checkNewName();
            }
            Stream.of(about, avatar, extra)
                    .filter(field -> field.value().length() > MAX_TEXT)
                    .forEach(field -> field.reject("Use at most " + MAX_TEXT + " characters."));
            if (!avatar.value().matches("|https://\\S+")) {
                avatar.reject("Give an address that starts with https://.");
            }
            try {
                extraObject();
            } catch (IllegalArgumentException e) {
                extra.reject(String.valueOf(e.getMessage()));
            }
        }

        private void checkNewName() {
            String wanted = name.value().strip();
            if (peer.isFixed("name")) {
                name.reject("Your name was fixed when you signed on.");
            } else if (wanted.length() > MAX_NAME) {
                name.reject("Use at most " + MAX_NAME + " characters.");
            } else if (rooms.around(peer).stream()
                    .anyMatch(other ->
                            !other.user().equals(peer.user()) && other.name().equalsIgnoreCase(wanted))) {
                name.reject("Someone in your rooms is already called " + wanted + ".");
            }
        }

        private Map<String, Object> extraObject() {
            return extra.value().isBlank() ? Json.of() : Json.readObject(extra.value());
        }

        void save() {
            Map<String, Object> changes = Json.of("name", name.value().strip(), "about", about.value());
            changes.putAll(Json.of("avatar", avatar.value(), "availability", availability.value()));
            changes.putAll(Json.of("interests", interests.values(), "calls", calls.isOn(), "extra", extraObject()));
            presence.change(peer, changes);
        }
    }
}
