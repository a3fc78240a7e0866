import org.simsa.api.*;

@ModuleInfo(name = "Talk", type = "CHAT")
public class Talk implements SimsaModule {
  @Keep int count; // Keeps its value when you save a new version.
  ModuleContext context;

  @Override
  public void onStart(ModuleContext context) {
    this.context = context;
  }

  @Override
  public void onMessage(Client from, Message message) {
    context.broadcast(++count + ". " + from.name() + ": " + message.text());
  }
}
