package contract;

import java.time.Duration;
import java.util.*;
import java.util.concurrent.*;
import java.util.concurrent.locks.LockSupport;
import org.simsa.api.*;

/** Does what a message says: a command, and perhaps a space and an argument. */
@ModuleInfo(name = "Probe", type = "TEST")
public class Probe implements SimsaModule {
  static final int VERSION = Integer.parseInt("+0000000");

  record Note(String text, Client author) {}

  /** By the name of the client that they want to hear about. */
  @Keep Map<String, Client> watchers = new HashMap<>();
  @Keep Map<String, Integer> counts = new HashMap<>();
  @Keep List<Note> notes = new ArrayList<>();
  String unmarked = "fresh";
  String carried = "nothing";
  final Map<Client, ModuleConnection> connections = new HashMap<>();
  final Map<Client, Scheduled> timers = new HashMap<>();
  ModuleContext context;
  Thread thread;

  public void onStart(ModuleContext given) {
    context = given;
    thread = Thread.currentThread();
    if (VERSION < 0) {
      context.broadcast("from a version that never served");
      context.store().put("start", "spoilt");
      throw new IllegalStateException("declined on purpose");
    }
    tell("versions", "start " + VERSION);
  }

  public void onStop() { tell("versions", "stop " + VERSION); }
  public void onJoin(Client client) { tell(client.name(), "join"); }
  public void onLeave(Client client) { tell(client.name(), "leave"); }
  public void onAway(Client client) { tell(client.name(), "away"); }
  public void onBack(Client client) { tell(client.name(), "back"); }
  public byte[] snapshot() { return carried.getBytes(); }
  public void restore(byte[] snapshot) { carried = new String(snapshot); }

  void tell(String subject, String event) {
    if (watchers.containsKey(subject)) watchers.get(subject).send(event);
  }

  public void onMessage(Client from, Message message) {
    String[] words = (message.text() + " ").split(" ", 2);
    String argument = words[1].strip();
    switch (words[0]) {
      case "echo" -> from.send(argument);
      case "mirror" -> from.send(message);
      case "version" -> from.send("" + VERSION);
      case "who" -> from.send(from.id() + " " + from.name());
      case "player" -> from.send(from.player());
      case "transport" -> from.send(from.transport());
      case "address" -> from.send(from.address());
      case "present" -> from.send("" + context.clients().stream().anyMatch(c -> c.name().equals(argument)));
      case "watch" -> { watchers.put(argument, from); from.send("watching"); }
      case "report" -> tell(from.name(), argument);
      case "shout" -> { context.broadcastExcept(from, argument); from.send("shouted"); }
      case "mix" -> mix(from, Integer.parseInt(argument));
      case "bye" -> { from.send("bye"); from.disconnect(); }
      case "count" -> from.send("" + counts.merge(argument, 1, Integer::sum));
      case "slow" -> {
        LockSupport.parkNanos(500_000);
        from.send(argument.split(" ")[0] + " " + counts.merge(from.name(), 1, Integer::sum));
      }
      case "burst" -> { for (int i = 0; i < Integer.parseInt(argument); i++) from.send(i + " " + "x".repeat(8000)); }
      case "throw" -> throw new IllegalStateException("thrown on purpose");
      case "exit" -> System.exit(3);
      case "forge" -> {
        try { from.send("</_MSG>"); } catch (IllegalArgumentException refused) { from.send("refused"); }
      }
      case "setting" -> from.send(context.setting(argument).orElse("unset"));
      case "note" -> { notes.add(new Note(argument, from)); unmarked = carried = argument; from.send("noted"); }
      case "recall" -> {
        Note last = notes.get(notes.size() - 1);
        last.author().send(last.text() + " " + last.author().equals(from) + " " + unmarked + " " + carried);
      }
      case "timer" -> timer(from, argument);
      case "store" -> store(from, argument.split(" "));
      default -> call(from, words[0], argument);
    }
  }

  void mix(Client from, int rounds) {
    for (int i = 0; i < rounds; i++) {
      context.broadcast("all " + i);
      from.send("one " + i);
      context.broadcastExcept(from, "others " + i);
      context.send(context.clients(), Message.of("listed " + i));
    }
  }

  void timer(Client from, String kind) {
    switch (kind) {
      case "order" -> {
        context.after(Duration.ofMillis(150), () -> from.send("late" + where()));
        context.after(Duration.ofMillis(10), () -> from.send("cancelled")).cancel();
        context.after(Duration.ZERO, () -> from.send("soon" + where()));
        from.send("set");
      }
      case "clock" -> {
        java.time.Instant asked = context.now();
        LockSupport.parkNanos(2_000_000);
        from.send("still " + asked.equals(context.now()));
        context.after(Duration.ofMillis(50), () -> from.send("" + Duration.between(asked, context.now()).toMillis()));
      }
      case "thrice" -> {
        int[] ticks = {0};
        timers.put(from, context.every(Duration.ofMillis(10), () -> {
          from.send("tick " + ++ticks[0]);
          if (ticks[0] == 3) {
            timers.remove(from).cancel();
            context.after(Duration.ofMillis(50), () -> from.send("over"));
          }
        }));
      }
      case "ticking" -> timers.put(from, context.every(Duration.ofMillis(20), () -> from.send("tick")));
      case "throwing" -> context.after(Duration.ZERO, () -> {
        context.after(Duration.ofMillis(10), () -> from.send("went on"));
        throw new IllegalStateException("thrown on purpose");
      });
      case "work" -> context.whenDone(CompletableFuture.supplyAsync(() -> 6 * 7), (n, failure) -> from.send(n + where()));
      case "failing" -> context.whenDone(CompletableFuture.failedFuture(new IllegalStateException("no luck")),
          (result, failure) -> from.send(result + " " + failure.getMessage()));
      case "thread" -> new Thread(() -> {
        from.send("outside");
        context.after(Duration.ZERO, () -> from.send("inside" + where()));
      }).start();
      default -> throw new IllegalArgumentException(kind);
    }
  }

  String where() { return Thread.currentThread() == thread ? "" : " on another thread"; }

  void store(Client from, String[] words) {
    Store store = context.store();
    switch (words[0]) {
      case "put" -> context.whenDone(store.put(words[1], words[2]), (done, failure) -> from.send(failure == null ? "stored" : "" + failure));
      case "get" -> from.send(store.get(words[1]).orElse("nothing"));
      case "update" -> from.send(store.update(words[1], old -> old.orElse("") + words[2]));
      case "page" -> from.send("" + store.keys(words[1], words[2], 1));
      case "unawaited" -> {
        for (String key : List.of("c", "a", "b", "a")) store.put(words[1] + key, key + store.keys(words[1]).size());
        store.remove(words[1] + "b");
        from.send(store.get(words[1] + "a").orElse("nothing") + " " + store.keys(words[1]));
      }
      case "oversized" -> {
        try { store.putBytes("big", new byte[Store.MAX_VALUE_BYTES + 1]); } catch (IllegalArgumentException refused) { from.send("refused"); }
      }
      default -> throw new IllegalArgumentException(words[0]);
    }
  }

  void call(Client from, String command, String argument) {
    switch (command) {
      case "connect" -> connections.put(from, context.connect(argument.split(" ")[0], argument.split(" ")[1], new ModuleConnection.Listener() {
        public void onMessage(Message answer) { from.send("heard " + answer + where()); }
        public void onError(String reason) { from.send("error"); }
        public void onClose(boolean wasConnected, String reason) { from.send(wasConnected ? "closed" : "refused"); }
      }));
      case "enter" -> connections.put(from, context.connect(argument.split(" ")[0], argument.split(" ")[1], argument.split(" ")[2], new ModuleConnection.Listener() {
        public void onMessage(Message answer) { from.send("heard " + answer); }
        public void onClose(boolean wasConnected, String reason) { from.send(wasConnected ? "closed" : "refused " + reason); }
      }));
      case "pass" -> { if (!connections.get(from).send(argument)) from.send("not sent"); }
      case "close" -> connections.get(from).close();
      default -> throw new IllegalArgumentException(command);
    }
  }
}
