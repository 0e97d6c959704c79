// Changes only what differs. A button that was replaced in the middle of a press would lose it.

/** Makes the element's content that of the HTML. */
export function patch(element, html) {
  const fresh = document.createElement("template");
  fresh.innerHTML = html;
  patchChildren(element, fresh.content);
}

function patchChildren(old, fresh) {
  let next = old.firstChild;

  function removeUpTo(node) {
    while (next !== node) {
      const gone = next;
      next = next.nextSibling;
      gone.remove();
    }
  }

  for (const node of [...fresh.childNodes]) {
    let match = next;
    while (node.id && match && match.id !== node.id) match = match.nextSibling;
    if (match?.nodeName === node.nodeName && match.id === node.id) {
      removeUpTo(match);
      patchNode(match, node);
      next = match.nextSibling;
    } else {
      old.insertBefore(node, next);
    }
  }
  removeUpTo(null);
}

function patchNode(old, fresh) {
  if (old.nodeType !== Node.ELEMENT_NODE) {
    if (old.data !== fresh.data) old.data = fresh.data;
    return;
  }
  // The tablet itself decides which lists are open, and when the buttons rest.
  const own = { DETAILS: "open", BUTTON: "disabled" }[old.nodeName];
  for (const name of old.getAttributeNames()) {
    if (name !== own && !fresh.hasAttribute(name)) old.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  patchChildren(old.content ?? old, fresh.content ?? fresh);
}
