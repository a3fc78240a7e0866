package org.simsa.e2e.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.simsa.e2e.contract.ServedHost.eventually;

import java.util.ArrayList;
import java.util.List;

/** A client of Cards, or of Brief, which is the same with a hold of a second. JSON is written with single quotes here. */
final class CardPlayer {
    final Joining how;
    final Visitor visitor;
    final String firstState;

    /** What has come since the first state, replies aside. */
    final List<String> heard = new ArrayList<>();

    private final Stage stage;
    private final String module;

    /** In a new room of Cards. */
    CardPlayer(Stage stage, String name) {
        this(stage, "Cards", Joining.player(name, stage.unique()));
    }

    CardPlayer(Stage stage, String module, Joining how) {
        this.stage = stage;
        this.module = module;
        this.how = how;
        visitor = stage.join(module, how);
        firstState = next();
    }

    CardPlayer other(Joining joining) {
        return new CardPlayer(stage, module, joining);
    }

    CardPlayer beside(String name) {
        return other(Joining.player(name, visitor.room()));
    }

    String next() {
        return visitor.next().replace('"', '\'');
    }

    /** Reads up to the payload that holds this text. */
    String await(String text) {
        for (String payload = next(); ; payload = next()) {
            heard.add(payload);
            if (payload.contains(text)) {
                return payload;
            }
            assertThat(payload).as("while waiting for %s", text).isNotEqualTo(Visitor.END);
        }
    }

    void send(String type, String data) {
        String members = "'type':'" + type + "','id':7" + (data.isEmpty() ? "" : ",'data':" + data);
        visitor.send(("{" + members + "}").replace('\'', '"'));
    }

    /** The data of the reply or the message of the error, without its quotes. */
    String ask(String type, String data) {
        send(type, data);
        await("'id':7");
        return heard.remove(heard.size() - 1)
                .replaceAll("^\\{'type':'(reply|error)','id':7(,'(data|message)':'?)?|'?}$", "");
    }

    String ask(String type) {
        return ask(type, "");
    }

    void awaitEvents(String events) {
        eventually()
                .pollInSameThread()
                .untilAsserted(() -> assertThat(ask("events")).isEqualTo(events));
    }

    static String state(String table, String hand) {
        return "{'type':'state','data':{'table':[" + table + "],'oddity':null"
                + (hand == null ? "" : ",'hand':[" + hand + "]") + "}}";
    }
}
