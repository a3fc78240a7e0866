package contract;

import java.time.Duration;
import java.util.*;
import org.simsa.api.*;

/** A game with seats, secrets and a clock. */
@ModuleInfo(name = "Cards", type = "GAME")
@Rooms(size = 2, hold = "10m", watchers = 2)
@Atomic
public class Cards implements TypedModule {
  static final int VERSION = Integer.parseInt("+0000000");

  record Entry(Optional<String> password, Optional<Boolean> stay) {}
  record Delay(int millis, Optional<Boolean> fails) {}
  static class Pot { int chips; }

  @Keep Map<Client, List<String>> hands = new LinkedHashMap<>();
  @Keep List<String> events = new ArrayList<>();
  @Keep Pot pot = new Pot();
  @Keep boolean alarmFails;
  @Shared List<String> table = new ArrayList<>();
  @Shared Object oddity;
  ModuleContext context;

  public void onStart(ModuleContext given) { context = given; }
  public void onJoin(Client who) { hands.put(who, new ArrayList<>(List.of(who.name() + "-ace"))); note("join", who); }
  public void onAway(Client who) { note("away", who); }
  public void onBack(Client who) { note("back", who); }
  public void onLeave(Client who) { note("leave", who); hands.remove(who); }

  void note(String what, Client who) {
    boolean same = hands.keySet().stream().anyMatch(known -> known == who);
    events.add(what + " " + who.name() + (same ? "" : " as another object"));
  }

  @Admit void admit(Client who, Entry entry) {
    entry.stay().ifPresent(context.room()::stayWhenEmpty);
    if (entry.password().isPresent() && !entry.password().get().equals(who.isWatcher() ? "peek" : "open")) {
      throw new IllegalArgumentException(who.isWatcher() ? "No peeking." : "Wrong password.");
    }
  }

  @View List<String> hand(Client me) {
    if (hands.get(me).contains("joker")) throw new IllegalStateException("All hands: " + hands);
    return hands.get(me);
  }

  @Alarm void ring() {
    if (alarmFails) throw new IllegalStateException("Broken bell.");
    events.add("ring");
    context.broadcast("rang", VERSION);
  }

  @On int version(Client from) { return VERSION; }
  @On String me(Client from) { return from.id() + " " + from.name(); }
  @On String player(Client from) { return from.player(); }
  @On String events(Client from) { return String.join(", ", events); }
  @On List<Integer> ids(Client from) { return context.clients().stream().map(Client::id).toList(); }
  @On void say(Client from, String text) { context.broadcast("said", text); }
  @On void kick(Client from, String name) { context.clients().stream().filter(who -> who.name().equals(name)).forEach(Client::disconnect); }
  @On void lock(Client from) { context.room().lock(); }
  @On void unlist(Client from) { context.room().unlist(); }
  @On void resize(Client from, int size) { context.room().resize(size); }
  @On void close(Client from) { context.room().close(); }
  @On void take(Client from, String card) { hands.get(from).add(card); }
  @On void discard(Client from, String card) { hands.get(from).remove(card); }
  @On void spoil(Client from) { oddity = (Runnable) () -> {}; }
  @On void mend(Client from) { oddity = null; }
  @On void cancel(Client from) { context.cancelAlarm("ring"); }
  @On void misspell(Client from) { context.alarm("rnig", Duration.ZERO); }
  @On String get(Client from, String key) { return context.store().get(key).orElse("nothing"); }
  @On String count(Client from, String key) { return context.store().update(key, old -> "" + (Integer.parseInt(old.orElse("0")) + 1)); }

  @On void play(Client from, String card) {
    table.add(card);
    if (!hands.get(from).remove(card)) throw new IllegalArgumentException("You do not hold that card.");
  }

  @On void alarm(Client from, Delay delay) {
    alarmFails = delay.fails().orElse(false);
    context.alarm("ring", Duration.ofMillis(delay.millis()));
  }

  @On void bet(Client from) {
    Pot held = pot;
    context.after(Duration.ofMillis(200), () -> from.send("pot", ++held.chips + " " + pot.chips));
  }

  @On void wreck(Client from, String key) {
    table.add("wreck");
    hands.get(from).clear();
    pot.chips = 100;
    pot = new Pot();
    context.broadcast("said", "wrecked");
    context.alarm("ring", Duration.ZERO);
    context.after(Duration.ZERO, () -> events.add("timer"));
    context.room().lock();
    context.room().close();
    from.disconnect();
    context.store().put(key + "put", "wrecked");
    throw new IllegalStateException("Undone at " + count(from, key) + " " + get(from, key + "put") + " " + context.room().isLocked());
  }
}
