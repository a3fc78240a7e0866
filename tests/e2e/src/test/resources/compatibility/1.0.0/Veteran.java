import java.time.Duration;
import java.util.List;
import org.simsa.api.*;

/** The source of veteran.jar in home.zip, which was compiled against release 1.0.0 and is never compiled again. */
@ModuleInfo(name = "Veteran", type = "TEST", stateless = false)
public class Veteran implements SimsaModule {
  private ModuleContext context;
  private Message state = Message.of("fresh");

  public void onStart(ModuleContext started) {
    context = started;
    context.every(Duration.ofHours(1), () -> {}).cancel();
    context.log().info(context.name() + " has started");
  }

  public void onJoin(Client client) {
    client.send(client.name() + " " + client.transport() + " " + client.address() + " " + client.usesEnvelopes());
  }

  public void onMessage(Client from, Message message) {
    Store store = context.store();
    switch (message.text()) {
      case "save" -> context.whenDone(store.put("motto", "kept"), (done, failure) -> from.send("saved"));
      case "load" -> from.send(store.keys("") + " " + store.get("motto").orElse("nothing"));
      case "setting" -> context.broadcast(context.setting("colour").orElse("none"));
      case "state" -> context.send(List.of(context.client(from.id()).orElseThrow()), state.escaped());
      case "bye" -> context.after(Duration.ZERO, from::disconnect);
      default -> context.connect("SmartChat", "veteran", from::send).send(Message.of(message.bytes()));
    }
  }

  public byte[] snapshot() {
    return Message.of("restored for " + context.clients().size()).bytes();
  }

  public void restore(byte[] snapshot) {
    state = Message.of(snapshot, 0, snapshot.length);
  }
}
