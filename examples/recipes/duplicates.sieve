require ["duplicate", "fileinto", "imap4flags"];

# A message that comes twice, say directly and through a list.
if duplicate {
  fileinto :flags "\\Seen" "Duplicates";
  stop;
}
