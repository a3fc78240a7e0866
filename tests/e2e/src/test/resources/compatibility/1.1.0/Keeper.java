import java.time.*;
import java.util.*;
import org.simsa.api.*;

/** The source of keeper.jar in home.zip, which was compiled against release 1.1.0 and is never compiled again. */
@ModuleInfo(name = "Keeper", type = "TEST")
@Rooms(size = 2)
public class Keeper implements TypedModule {
  enum Suit { HEARTS, SPADES }

  record Card(Suit suit, int rank) {}

  @Shared List<Card> cards = new ArrayList<>();
  @Keep TreeMap<String, Card> byOwner = new TreeMap<>(Comparator.reverseOrder());
  @Keep LocalDate day;
  @Keep Random dice;

  public void onStart(ModuleContext context) {
    context.room().stayWhenEmpty(true);
  }

  @On
  void deal(Client from, Card card) {
    cards.add(card);
    byOwner.put(from.name() + cards.size(), card);
    day = LocalDate.of(2026, 12, 24);
    dice = new Random(11);
  }

  @On
  String show(Client from) {
    boolean same = byOwner.lastEntry().getValue() == cards.get(0);
    return byOwner.keySet() + " " + same + " " + day + " " + (dice.nextLong() == new Random(11).nextLong());
  }
}
