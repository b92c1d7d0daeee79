require "imap4flags";

# For a sweep, which picks the mail by its age. What you have starred stays.
if not hasflag "\\Flagged" {
  discard;
}
