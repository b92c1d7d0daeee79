require ["date", "environment", "imap4flags", "snooze", "variables", "vnd.proton.eval"];

# A trigger's script, for the folders below Snooze. Mail comes back to INBOX as unread.
if environment :matches "imap.mailbox" "*/Weekend" {
  snooze :removeflags "\\Seen" :weekdays "6" "09:00:00";
} elsif environment :matches "imap.mailbox" "*/Next week" {
  snooze :removeflags "\\Seen" :weekdays "1" "08:00:00";
} elsif currentdate :matches "weekday" "*" {
  set :eval "tomorrow" "(${1} + 1) - (${1} + 1) / 7 * 7";
  snooze :removeflags "\\Seen" :weekdays "${tomorrow}" "08:00:00";
}
