import java.util.*;
import org.simsa.api.*;

@ModuleInfo(name = "Race", type = "GAME")
@Rooms(size = 2) // Each pair of players gets its own Race.
public class Race implements TypedModule {
  @Shared Map<String, Integer> steps = new TreeMap<>(); // Clients see it change.
  @Shared String winner;

  @On // Clients can call this method.
  void step(Client from, int by) {
    if (winner != null) throw new IllegalStateException("The race is over.");
    if (by < 1 || by > 3) throw new IllegalArgumentException("Take 1, 2 or 3 steps.");
    System.out.println(from.name() + " moves by " + by);
    if (steps.merge(from.name(), by, Integer::sum) >= 10) winner = from.name();
  }
}
