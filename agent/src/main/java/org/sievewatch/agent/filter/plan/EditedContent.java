package org.sievewatch.agent.filter.plan;

import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.ports.Content;
import org.sievewatch.engine.message.Edits;
import org.sievewatch.engine.message.Field;
import org.sievewatch.engine.message.Message;

/** An edited message as it is uploaded. It reads the message only when it is asked. */
final class EditedContent implements Content {
  /** Proton Bridge takes an upload with a known id for that message, and ignores its text. */
  private static final String BRIDGE_ID = "x-pm-gluon-id";

  private final Message edited;
  private @Nullable Message uploaded;

  EditedContent(Message edited) {
    this.edited = edited;
  }

  @Override
  public long size() {
    return uploaded().size();
  }

  @Override
  public InputStream open() throws IOException {
    return uploaded().open();
  }

  private Message uploaded() {
    if (uploaded == null) {
      List<Field> ids = edited.fullHeader().fields(BRIDGE_ID);
      uploaded = ids.isEmpty() ? edited : Edits.remove(edited, ids);
    }
    return uploaded;
  }
}
