import java.util.*;
import java.util.concurrent.*;
import org.simsa.api.*;

/** What the client libraries' tests sit on. */
@ModuleInfo(name = "Bench", type = "TEST")
@Rooms(size = 8, hold = "10m", watchers = 2)
public class Bench implements TypedModule {
  @Shared List<Client> seated = new ArrayList<>();
  @Shared List<String> notes = new ArrayList<>();

  public void onJoin(Client client) { seated.add(client); }
  public void onLeave(Client client) { seated.remove(client); }

  @View
  String mine(Client me) { return "for " + me.name(); }

  @On
  void note(Client from, String text) { notes.add(text); }

  @On
  CompletionStage<String> noteSilently(Client from, String text) {
    notes.add(text);
    return new CompletableFuture<>();
  }

  @On
  void kick(Client from, String name) {
    List.copyOf(seated).stream().filter(client -> client.name().equals(name)).forEach(Client::disconnect);
  }
}
