package org.sievewatch.config;

import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What is known of a provider.
 *
 * @param id the value of {@code provider}
 * @param imap empty where the user must name the host
 * @param oauth2 empty unless the provider lets users register a client for mail
 * @param oauth2Only whether it refuses every password
 * @param secretAdvice which secret it wants and where to get it, in whole sentences
 */
public record Preset(
    String id,
    String name,
    Optional<Endpoint> imap,
    Optional<Endpoint> smtp,
    Optional<Authority> oauth2,
    boolean oauth2Only,
    String secretAdvice,
    Quirks quirks) {
  /** Any server that keeps to the RFCs. */
  public static final Preset NONE =
      new Preset(
          "none",
          "your provider",
          Optional.empty(),
          Optional.empty(),
          Optional.empty(),
          false,
          "Check the user name and the password; many providers want an app password, and IMAP"
              + " switched on in their webmail.",
          Quirks.NONE);

  /**
   * A provider's server.
   *
   * @param localPartUser whether the user name is the address without its domain
   */
  public record Endpoint(String host, int port, Server.Security security, boolean localPartUser) {
    public String user(String address) {
      int at = address.lastIndexOf('@');
      return localPartUser && at > 0 ? address.substring(0, at) : address;
    }
  }

  /**
   * A provider's authorisation server. Its URLs may hold {@code {tenant}}.
   *
   * @param redirectHost the spelling of loopback that its redirect URLs must have
   * @param advice what to tell the user at {@code login}; may be empty
   */
  public record Authority(
      String authorizeUrl,
      String tokenUrl,
      Optional<String> deviceUrl,
      List<String> scopes,
      Map<String, String> authorizeParameters,
      String redirectHost,
      String advice) {}

  /**
   * What a server does not say of itself.
   *
   * @param commandLength the most octets in one IMAP command
   * @param wholeHeader HEADER.FIELDS is incomplete, so fetch the whole header
   * @param inexactSize RFC822.SIZE is an estimate, and no part of a message's identity
   * @param unreliableStructure BODYSTRUCTURE can be malformed, so read whole messages
   * @param unreliableCopyUid COPYUID can pair several messages wrongly
   * @param keywords whether it stores keywords of the user's own
   * @param visibleMessages how many of a folder's newest messages it shows; 0 for all
   * @param maxConnections for one account, shared with the user's devices; 0 if unknown
   * @param dailyDownloadMb what an account may download over IMAP in a day; 0 if no limit is known
   * @param dailyUploadMb the same for uploads
   * @param envelopeFromHeader holds the envelope's sender, in place of Return-Path
   * @param envelopeToHeader holds the envelope's recipient
   * @param trash the name of a trash folder that has no attribute
   * @param folderPrefix below which new folders must be made, with its separator; often empty
   * @param labelRoots the top levels that hold labels, where a message is in one folder at a time;
   *     else empty
   * @param rebuildsMail it builds a message anew when it stores it
   * @param sendsToHeader its SMTP server sends to the addresses in the header too
   * @param redirect the default for {@code smtp.redirect}
   * @param ownSenderOnly it refuses the null sender and other people's addresses
   */
  public record Quirks(
      int commandLength,
      boolean wholeHeader,
      boolean inexactSize,
      boolean unreliableStructure,
      boolean unreliableCopyUid,
      boolean keywords,
      int visibleMessages,
      int maxConnections,
      int dailyDownloadMb,
      int dailyUploadMb,
      Optional<String> envelopeFromHeader,
      Optional<String> envelopeToHeader,
      Optional<String> trash,
      String folderPrefix,
      List<String> labelRoots,
      boolean rebuildsMail,
      boolean sendsToHeader,
      Smtp.Redirect redirect,
      boolean ownSenderOnly) {
    public static final Quirks NONE =
        new Quirks(
            8000,
            false,
            false,
            false,
            false,
            true,
            0,
            0,
            0,
            0,
            Optional.empty(),
            Optional.empty(),
            Optional.empty(),
            "",
            List.of(),
            false,
            false,
            Smtp.Redirect.RESEND,
            false);

    public boolean hasDailyLimit() {
      return dailyDownloadMb > 0 || dailyUploadMb > 0;
    }

    /** Whether a message can be read in parts, which takes a true map and a true size. */
    public boolean givesParts() {
      return !unreliableStructure && !inexactSize;
    }
  }
}
