require ["comparator-i;ascii-numeric", "fileinto", "imap4flags", "relational", "spamtestplus",
         "special-use"];

# 100 percent is where your provider's scanner says spam.
if spamtest :percent :value "ge" :comparator "i;ascii-numeric" "100" {
  fileinto :specialuse "\\Junk" :flags "\\Seen" "Junk";
  stop;
} elsif spamtest :percent :value "ge" :comparator "i;ascii-numeric" "70" {
  fileinto "Suspect";
  stop;
}
