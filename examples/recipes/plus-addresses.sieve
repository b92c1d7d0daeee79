require ["envelope", "fileinto", "mailbox", "subaddress", "variables"];

# me+shop@ goes to Shop, if you have made that folder. A stranger's tag makes none.
if envelope :detail :matches "to" "?*" {
  set :lower :upperfirst "folder" "${0}";
  if mailboxexists "${folder}" {
    fileinto "${folder}";
  } else {
    fileinto "Tagged";
  }
}
