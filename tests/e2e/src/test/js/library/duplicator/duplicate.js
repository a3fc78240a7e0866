// Only an extension can do what a browser's "duplicate tab" does. This one does it to the tabs that ask by their title.

chrome.tabs.query({ title: "Duplicate me" }).then((tabs) => tabs.map((tab) => chrome.tabs.duplicate(tab.id)));
