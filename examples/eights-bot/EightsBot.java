import java.time.*;
import java.util.*;
import java.util.regex.*;
import org.simsa.api.*;

@ModuleInfo(name = "EightsBot", type = "BOT")
public class EightsBot implements TypedModule {
  // The first of its playable cards, in a whole state or in a patch.
  static final Pattern TURN = Pattern.compile("playable\"(?:,\"value\")?:\"(\\w*)");

  @Keep Map<String, Instant> lastNews = new HashMap<>(); // By room.
  transient Map<String, ModuleConnection> games = new HashMap<>();
  ModuleContext context;

  public void onStart(ModuleContext context) {
    this.context = context;
    context.every(Duration.ofSeconds(1), () -> List.copyOf(lastNews.keySet()).forEach(this::visit));
  }

  @On void invite(Client from, String room) {
    if (lastNews.size() >= 50) throw new IllegalStateException("I am in too many games already.");
    games.computeIfAbsent(room, this::connect);
    lastNews.put(room, context.now());
  }

  // After a swap or a restart, connecting again takes the held seat back.
  void visit(String room) {
    games.computeIfAbsent(room, this::connect);
    if (lastNews.get(room).plus(Duration.ofMinutes(10)).isBefore(context.now())) {
      lastNews.remove(room);
      games.remove(room).close();
    }
  }

  ModuleConnection connect(String room) {
    return context.connect("CrazyEights", "Bot", room, new ModuleConnection.Listener() {
      public void onMessage(Message message) {
        lastNews.put(room, context.now());
        Matcher turn = TURN.matcher(message.text());
        if (!turn.find()) return;
        String move = turn.group(1).isEmpty() ? "draw" : "play {\"card\":\"" + turn.group(1) + "\"}";
        ModuleConnection game = games.get(room);
        context.after(Duration.ofMillis(700), () -> game.send(move));
      }

      public void onClose(boolean wasConnected, String reason) {
        context.log().info(room + ": " + reason);
        games.remove(room);
        if (!wasConnected) lastNews.remove(room);
      }
    });
  }
}
