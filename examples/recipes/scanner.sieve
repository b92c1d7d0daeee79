require ["fileinto", "vnd.dovecot.execute"];

# bogofilter exits 0 for spam. For good mail, when it is unsure, and before it is trained, it does not.
if execute :pipe "is-spam" {
  fileinto "Junk";
  stop;
}
