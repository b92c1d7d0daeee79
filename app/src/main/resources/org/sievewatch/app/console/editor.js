// CodeMirror, with the engine's own words and findings.
(() => {
  'use strict';
  const area = document.getElementById('code');
  const words = area.dataset.words.split(' ');
  const capabilities = area.dataset.capabilities.split(' ');
  const names = words.filter((word) => /^\w+$/.test(word));

  CodeMirror.defineSimpleMode('sieve', {
    start: [
      { regex: /#.*/, token: 'comment' },
      { regex: /\/\*/, token: 'comment', next: 'comment' },
      { regex: /"/, token: 'string', next: 'string' },
      { regex: /text:/i, token: 'string', next: 'text' },
      { regex: /:\w+/, token: 'tag' },
      { regex: /\d+[kmg]?/i, token: 'number' },
      { regex: new RegExp(`(?:${names.join('|')})\\b`, 'i'), token: 'keyword' },
      { regex: /\w+/, token: null },
      { regex: /\{/, indent: true },
      { regex: /\}/, dedent: true },
    ],
    comment: [{ regex: /.*?\*\//, token: 'comment', next: 'start' }, { regex: /.*/, token: 'comment' }],
    string: [{ regex: /(?:[^\\"]|\\.)*"/, token: 'string', next: 'start' }, { regex: /.*/, token: 'string' }],
    text: [{ regex: /\.$/, sol: true, token: 'string', next: 'start' }, { regex: /.*/, token: 'string' }],
    meta: { electricInput: /^\s*\}$/ },
  });

  function complete(editor) {
    const cursor = editor.getCursor();
    const before = editor.getLine(cursor.line).slice(0, cursor.ch);
    const required = /^\s*require\b.*"([\w.;-]*)$/.exec(before);
    if (!required && /string|comment/.test(editor.getTokenTypeAt(cursor) ?? '')) return null;
    const typed = required ? required[1] : /:?\w*$/.exec(before)[0];
    const all = required ? capabilities : words;
    // With a whole word typed, Enter must start a new line.
    const list = all.includes(typed) ? [] : all.filter((word) => word.startsWith(typed.toLowerCase()));
    return { list, from: CodeMirror.Pos(cursor.line, cursor.ch - typed.length), to: cursor };
  }

  async function check(text, done, options, editor) {
    // The preview beside the editor says so if the console cannot be reached.
    const reply = await fetch(area.dataset.check, { method: 'POST', body: new URLSearchParams({ text }) }).catch(() => null);
    const marks = reply?.ok ? (await reply.json()).marks : [];
    done(marks.map((mark) => {
      const line = Math.min(mark.line, editor.lineCount()) - 1;
      const letters = [...editor.getLine(line)];
      const start = letters.slice(0, mark.column - 1).join('').length;
      const length = /^(?:"[^"]*"|:?\w+|.?)/.exec(editor.getLine(line).slice(start))[0].length;
      return { from: CodeMirror.Pos(line, start), to: CodeMirror.Pos(line, start + length), message: mark.text, severity: mark.error ? 'error' : 'warning' };
    }));
  }

  const save = () => area.form.requestSubmit();
  const editor = CodeMirror.fromTextArea(area, {
    mode: 'sieve',
    lineNumbers: true,
    lineWrapping: true,
    screenReaderLabel: 'The script',
    gutters: ['CodeMirror-lint-markers'],
    lint: { getAnnotations: check, async: true, delay: 250 },
    hintOptions: { hint: complete, completeSingle: false },
    // Tab leaves the editor, as it leaves any other field.
    extraKeys: { 'Ctrl-Space': 'autocomplete', 'Ctrl-S': save, 'Cmd-S': save, Tab: false, 'Shift-Tab': false },
  });
  editor.on('change', () => {
    editor.save();
    area.dispatchEvent(new Event('input', { bubbles: true }));
  });
  editor.on('inputRead', (unused, change) => { if (/^[a-z:]$/.test(change.text[0])) editor.showHint(); });
  if (/^#\d+$/.test(location.hash)) {
    editor.setCursor(Number(location.hash.slice(1)) - 1, 0);
    editor.focus();
  }
})();
