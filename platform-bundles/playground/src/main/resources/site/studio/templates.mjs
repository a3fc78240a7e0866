// What a new project can start from. Each is a folder in templates/, named after its class.

export const TEMPLATES = {
  Race: { title: "A game with rooms and shared state", files: ["Race.java"] },
  TicTacToe: {
    title: "Tic-tac-toe, with its own page",
    files: ["TicTacToe.java", "simsa-page/index.html", "simsa-page/game.mjs", "simsa-page/game.css"],
  },
    CrazyEights: {
    title: "Crazy Eights: secret hands, a turn timer and a leaderboard",
    files: ["CrazyEights.java", "simsa-page/index.html", "simsa-page/game.mjs", "simsa-page/game.css"],
  },
  Talk: { title: "A chat in plain text", files: ["Talk.java"] },
};

/** The template's files by path, with the module named after the project. */
export async function filesFrom(template, project) {
  return Object.fromEntries(await Promise.all(TEMPLATES[template].files.map(async (path) => {
    const response = await fetch(new URL(`templates/${template}/${path}`, import.meta.url));
    if (!response.ok) throw new Error(`The server answered with status ${response.status}.`);
    return [path, (await response.text()).replace(`name = "${template}"`, `name = "${project}"`)];
  })));
}
