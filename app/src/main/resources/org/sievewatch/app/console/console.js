// What every page shares: where failures are shown, and the rows of a rule's form.
(() => {
  'use strict';
  const notice = document.getElementById('notice');
  const on = (name, handle) => document.addEventListener(name, handle);
  let unsaved = false;

  // A failure never replaces a form, so what was typed stays.
  const placeOfFailure = ({ requestConfig, target }) =>
    requestConfig.elt.hasAttribute('data-inline') ? target : notice;

  on('htmx:beforeSwap', ({ detail }) => {
    const source = detail.requestConfig.elt;
    if (detail.xhr.status >= 400) {
      Object.assign(detail, { shouldSwap: true, isError: false, swapOverride: 'innerHTML', target: placeOfFailure(detail) });
    } else if (source.hasAttribute('data-refreshes')) {
      // Swapping in the same text would only disturb a reader.
      detail.shouldSwap = detail.serverResponse !== detail.target.lastText;
      detail.target.lastText = detail.serverResponse;
      if (notice.dataset.offline) notice.replaceChildren();
      delete notice.dataset.offline;
    } else {
      detail.target.lastText = null;
      if (!source.hasAttribute('data-inline')) notice.replaceChildren();
    }
  });

  on('htmx:afterSwap', ({ target }) => {
    if (target === notice || target.id === 'job') target.scrollIntoView({ block: 'nearest' });
  });

  const fail = (text) => ({ detail }) => {
    const message = Object.assign(document.createElement('p'), { className: 'box bad', textContent: text });
    const place = placeOfFailure(detail);
    place.replaceChildren(message);
    place.dataset.offline = 'yes';
    if (detail.requestConfig.verb === 'post') place.scrollIntoView({ block: 'nearest' });
  };
  on('htmx:timeout', fail('There is no answer yet. The mail server may be slow or down. What you typed is still here.'));
  on('htmx:sendError', fail('The console does not answer. Is sievewatch still running? What you typed is still here.'));

  on('jobEnded', () => {
    if (document.querySelector('[data-reloads]')) {
      htmx.ajax('GET', location.href, { source: '#entries', target: '#entries', select: '#entries', swap: 'outerHTML' });
    }
  });

  on('input', ({ target }) => {
    if (!target.closest('form')?.querySelector('#save')) return;
    unsaved = true;
    // The notice is about the text as it was, and a conflict's button would save that old text.
    notice.replaceChildren();
  });
  on('htmx:beforeOnLoad', ({ detail }) => { unsaved &&= !detail.xhr.getResponseHeader('HX-Redirect'); });
  window.addEventListener('beforeunload', (event) => { if (unsaved) event.preventDefault(); });

  // Hidden fields are still sent, so that the values of each row stay in step.
  function fit(row) {
    const field = (name) => row.querySelector(`[name="${name}"]`);
    if (field('verb')) {
      const hint = field('verb').selectedOptions[0].dataset.hint ?? '';
      Object.assign(field('argument'), { hidden: !hint, placeholder: hint });
      field('argument').setAttribute('list', hint === 'folder' ? 'folders' : '');
      return;
    }
    const part = field('part').selectedOptions[0];
    const comparison = field('comparison');
    field('header').hidden = part.value !== 'HEADER';
    field('value').setAttribute('list', part.value === 'ON_LIST' ? 'lists' : '');
    for (const option of comparison.options) {
      option.disabled = part.dataset.text === 'false' && !option.value.endsWith('IS');
    }
    if (comparison.selectedOptions[0].disabled) comparison.value = comparison.value.startsWith('NOT_') ? 'NOT_IS' : 'IS';
  }

  document.querySelectorAll('.fields').forEach(fit);
  on('change', ({ target }) => { if (target.closest('.fields')) fit(target.closest('.fields')); });
  on('click', ({ target }) => {
    const group = target.closest('fieldset');
    if (target.dataset.add) {
      const row = document.getElementById(target.dataset.add).content.firstElementChild.cloneNode(true);
      target.parentElement.before(row);
      fit(row);
      row.firstElementChild.focus();
    } else if (target.hasAttribute('data-remove')) {
      target.closest('.fields').remove();
      group.querySelector('[data-add]').focus();
    } else {
      return;
    }
    group.dispatchEvent(new Event('input', { bubbles: true }));
  });
})();
