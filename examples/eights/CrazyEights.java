import java.time.*;
import java.util.*;
import java.util.stream.*;

import org.simsa.api.*;

@ModuleInfo(name = "CrazyEights", type = "GAME")
@Rooms(size = 4, hold = "10m", watchers = 30)
@Atomic
public class CrazyEights implements TypedModule {
  enum Suit { S, H, D, C }
  record Move(String card, Optional<Suit> suit) {} // A card is a rank and a suit, such as "QH".

  @Keep Map<Client, List<String>> hands = new HashMap<>();
  @Shared List<Client> players = new ArrayList<>(); // It is the first one's turn.
  @Shared Map<Client, Integer> cardCounts = new HashMap<>();
  @Shared Set<Client> away = new HashSet<>();
  @Shared String top, winner;
  @Shared Instant turnEnds; // Null between matches.
  ModuleContext context;

  public void onStart(ModuleContext context) { this.context = context; }
  public void onJoin(Client who) { players.add(who); }
  public void onAway(Client who) { away.add(who); }
  public void onBack(Client who) { away.remove(who); }

  public void onLeave(Client who) {
    List.of(players, away, hands.keySet(), cardCounts.keySet()).forEach(clients -> clients.remove(who));
    if (turnEnds != null) beginTurn(0);
  }

  @View List<String> hand(Client me) { return hands.getOrDefault(me, List.of()); }
  @View String playable(Client me) { return hasTurn(me) ? String.join(" ", hand(me).stream().filter(this::fits).toList()) : null; }

  @On void start(Client from) {
    if (turnEnds != null || players.size() < 2) throw new IllegalStateException("That needs two players between matches.");
    context.room().lock();
    hands.clear();
    players.forEach(who -> hands.put(who, new ArrayList<>(pick(5))));
    top = pick(1).get(0);
    beginTurn(0);
  }

  @On void play(Client from, Move move) {
    if (!hasTurn(from) || !hand(from).remove(move.card())) throw new IllegalStateException("You cannot play that now.");
    if (!fits(move.card())) throw new IllegalArgumentException("That does not go on " + top + "."); // The card goes back.
    top = move.suit().filter(suit -> move.card().startsWith("8")).map(suit -> "8" + suit).orElse(move.card());
    beginTurn(hand(from).isEmpty() ? 0 : 1);
  }

  @On void draw(Client from) {
    if (!hasTurn(from)) throw new IllegalStateException("It is not your turn.");
    hand(from).addAll(pick(1));
    beginTurn(1);
  }

  @Alarm void tooSlow() { if (turnEnds != null) draw(players.get(0)); }

  @On Map<String, String> leaders(Client from) { // Wins by name.
    return context.store().keys("").stream().collect(Collectors.toMap(name -> name, name -> context.store().get(name).get()));
  }

  void beginTurn(int steps) {
    Collections.rotate(players, -steps);
    players.forEach(who -> cardCounts.put(who, hand(who).size()));
    winner = players.size() == 1 || hand(players.get(0)).isEmpty() ? players.get(0).name() : null;
    turnEnds = winner == null ? context.now().plusSeconds(30) : null;
    context.alarm("tooSlow", Duration.ofSeconds(30));
    if (winner == null) return;
    context.store().update(winner, wins -> String.valueOf(Integer.parseInt(wins.orElse("0")) + 1));
    context.room().unlock();
  }

  List<String> pick(int count) { // From the cards that nobody holds.
    List<String> pile = new ArrayList<>();
    for (Suit suit : Suit.values()) "A23456789TJQK".chars().forEach(rank -> pile.add((char) rank + suit.name()));
    pile.removeIf(card -> card.equals(top) || hands.values().stream().anyMatch(hand -> hand.contains(card)));
    Collections.shuffle(pile, context.random());
    return pile.subList(0, Math.min(count, pile.size()));
  }

  boolean hasTurn(Client who) { return turnEnds != null && players.get(0).equals(who); }
  boolean fits(String card) { return card.charAt(0) == '8' || card.charAt(0) == top.charAt(0) || card.charAt(1) == top.charAt(1); }
}
