// The page's data go in; the panes come out.

export const program = JSON.parse(document.getElementById("program")?.textContent ?? "null");
