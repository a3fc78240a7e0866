package org.simsa.modules.symple.commands;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.simsa.forms.Field;
import org.simsa.forms.Form;
import org.simsa.forms.Group;
import org.simsa.forms.Json;
import org.simsa.modules.symple.peers.SymplePeer;
import org.simsa.modules.symple.peers.SymplePresence;
import org.simsa.modules.symple.wire.SympleRejection;

/** One peer's copy of the form in which it edits what its presence says about it. */
final class Profile {
    private static final String NODE = "profile";
    private static final int MAX_NAME = 64;
    private static final int MAX_TEXT = 1000;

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
    private final SymplePresence presence;

    private Profile(SymplePeer peer, SymplePresence presence) {
        this.peer = peer;
        this.presence = presence;
        Map<String, Object> now = peer.describe(true);
        Map<String, Field> identity = Map.of("name", name, "about", about, "avatar", avatar);
        Map<String, Field> reach = Map.of("availability", availability, "interests", interests, "calls", calls);
        for (Map<String, Field> section : List.of(identity, reach)) {
            section.forEach((id, field) -> field.current(Json.texts(now.get(id)).toArray(String[]::new)));
        }
        if (now.containsKey("extra")) {
            extra.current(Json.write(now.get("extra")));
        }
    }

    static Map<String, Object> answer(SymplePeer peer, Map<String, Object> command, SymplePresence presence) {
        if (!NODE.equals(command.get("node"))) {
            throw new SympleRejection(404, "The only node here is '" + NODE + "'.");
        }
        Profile profile = new Profile(peer, presence);
        return profile.form().answer(command, profile::check, profile::save);
    }

    private Form form() {
        return new Form(
                Group.page("Profile", Group.section("Identity", name, about, avatar)),
                Group.page("Preferences", Group.section("Reach", availability, interests, calls), extra));
    }

    private void check() {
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
        } else if (presence.rooms().around(peer).stream()
                .anyMatch(other -> !other.user.equals(peer.user) && other.name().equalsIgnoreCase(wanted))) {
            name.reject("Someone in your rooms is already called " + wanted + ".");
        }
    }

    private Map<String, Object> extraObject() {
        return extra.value().isBlank() ? Json.of() : Json.readObject(extra.value());
    }

    private void save() {
        Map<String, Object> changes = Json.of("name", name.value().strip(), "about", about.value());
        changes.putAll(Json.of("avatar", avatar.value(), "availability", availability.value()));
        changes.putAll(Json.of("interests", interests.values(), "calls", calls.isOn(), "extra", extraObject()));
        presence.change(peer, changes);
    }
}
