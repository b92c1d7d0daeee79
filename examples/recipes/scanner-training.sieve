require ["copy", "environment", "imapsieve", "vnd.dovecot.pipe"];

# For two triggers: mail that you drag into Junk, and mail that you drag from there into INBOX.
if environment :is "imap.mailbox" "Junk" {
  pipe :copy "learn-spam";
} else {
  pipe :copy "learn-good";
}
