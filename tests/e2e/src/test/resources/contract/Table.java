package contract;

import java.time.Duration;
import java.util.*;
import java.util.concurrent.*;
import org.simsa.api.*;

/** A game for two. */
@ModuleInfo(name = "Table", type = "GAME")
@Rooms(size = 2)
public class Table implements TypedModule {
  static final int VERSION = Integer.parseInt("+0000000");

  record Move(String piece, int by) {}

  @Shared Map<String, Integer> places = new TreeMap<>();
  @Keep int moves;
  @Keep List<String> events = new ArrayList<>();
  ModuleContext context;

  public void onStart(ModuleContext given) { context = given; }
  public void onJoin(Client client) { events.add("join"); }
  public void onLeave(Client client) { events.add("leave"); }
  public void onStop() { context.store().put(context.room().name(), String.join(" ", events) + " stop"); }

  @On int move(Client from, Move move) {
    if (move.by() < 0) throw new IllegalArgumentException("No way back.");
    places.merge(move.piece(), move.by(), Integer::sum);
    return ++moves;
  }

  @On int version(Client from) { return VERSION; }
  @On String roll(Client from) { return context.random().nextLong() + " " + (context.random() == context.random()); }
  @On int seated(Client from) { return context.clients().size(); }
  @On void say(Client from, String text) { context.broadcast("said", text); }
  @On void lock(Client from) { context.room().lock(); }
  @On void unlock(Client from) { context.room().unlock(); }
  @On void stay(Client from) { context.room().stayWhenEmpty(true); }
  @On void close(Client from) { context.broadcast("said", "closing"); context.room().close(); }
  @On String history(Client from, String room) { return context.store().get(room).orElse(""); }

  @On CompletionStage<String> later(Client from) {
    CompletableFuture<String> answer = new CompletableFuture<>();
    context.after(Duration.ZERO, () -> answer.complete("at last"));
    return answer;
  }
}
