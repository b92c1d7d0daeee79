require ["fileinto", "imap4flags", "extlists", "vnd.proton.expire"];

if address :list "from" ":addrbook:blocked" {
  discard;
} elsif header :contains "subject" "invoice" {
  fileinto :flags "\\Flagged" "Bills";
  redirect "accounts@example.net";
} elsif header :contains "subject" "login code" {
  expire "hour" "1";
}
