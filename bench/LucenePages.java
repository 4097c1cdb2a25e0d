// Lucene's side of peers.ts: indexes a FOLDER of HTML into OUTPUT, on every core. Like ours by default, the index keeps
// paths, titles and positions, but not the text.
import java.io.*;
import java.nio.charset.StandardCharsets;
import java.nio.file.*;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.lucene.analysis.charfilter.HTMLStripCharFilter;
import org.apache.lucene.analysis.standard.StandardAnalyzer;
import org.apache.lucene.document.*;
import org.apache.lucene.index.*;
import org.apache.lucene.store.MMapDirectory;

public class LucenePages {
  static final Pattern TITLE = Pattern.compile("<title[^>]*>([^<]*)", Pattern.CASE_INSENSITIVE);

  public static void main(String[] args) throws Exception {
    var config = new IndexWriterConfig(new StandardAnalyzer()).setRAMBufferSizeMB(96);
    try (var writer = new IndexWriter(new MMapDirectory(Path.of(args[1])), config); var files = Files.walk(Path.of(args[0]))) {
      files.filter(Files::isRegularFile).toList().parallelStream().forEach(path -> add(writer, path));
    }
  }

  static void add(IndexWriter writer, Path path) {
    try {
      String page = new String(Files.readAllBytes(path), StandardCharsets.UTF_8);
      var title = TITLE.matcher(page);
      writer.addDocument(List.of(
          new StringField("path", path.toString(), Field.Store.YES),
          new TextField("title", title.find() ? title.group(1) : "", Field.Store.YES),
          new TextField("text", new HTMLStripCharFilter(new StringReader(page)))));
    } catch (IOException error) {
      throw new UncheckedIOException(error);
    }
  }
}
