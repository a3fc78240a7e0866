import java.util.*;
import org.simsa.api.*;

@ModuleInfo(name = "TicTacToe", type = "GAME")
@Rooms(size = 2, hold = "5m")
public class TicTacToe implements TypedModule {
  static final List<String> LINES = List.of("012", "345", "678", "036", "147", "258", "048", "246");
  @Shared List<Client> players = new ArrayList<>();
  @Shared Set<Client> away = new HashSet<>();
  @Shared char[] board = ".........".toCharArray();
  @Shared int turn;
  @Shared String winner;
  Room room;

  public void onStart(ModuleContext context) { room = context.room(); }
  public void onJoin(Client client) { players.add(client); }
  public void onAway(Client client) { away.add(client); }
  public void onBack(Client client) { away.remove(client); }
  public void onLeave(Client client) { room.close(); }

  @On
  void play(Client from, int cell) {
    if (winner != null || players.size() < 2 || players.get(turn % 2) != from) {
      throw new IllegalStateException("It is not your turn.");
    }
    if (cell < 0 || cell > 8 || board[cell] != '.') {
      throw new IllegalArgumentException("Choose a free cell.");
    }
    char mark = board[cell] = "XO".charAt(turn++ % 2);
    boolean won = LINES.stream().anyMatch(line -> line.chars().allMatch(at -> board[at - '0'] == mark));
    winner = won ? from.name() : null;
  }
}
