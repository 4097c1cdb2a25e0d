// Ranks questions with Lucene: BM25 and the language's own analyzer, over the title and the text as one field.
// Reads lines of tab-separated values: "C language" starts a collection, "D id text" is a document, and "Q text" a
// question. Prints the ids of each question's first hits on one line.
import java.io.*;
import java.nio.charset.StandardCharsets;
import java.util.*;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.analysis.standard.StandardAnalyzer;
import org.apache.lucene.document.*;
import org.apache.lucene.index.*;
import org.apache.lucene.search.*;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.util.QueryBuilder;

public class LuceneQuestions {
  /** Each lies in the package of its language's code, and is named after the language in English. */
  static Analyzer analyzerFor(String language) throws Exception {
    String name = List.of("zh", "ja", "ko").contains(language)
        ? "cjk.CJK"
        : (language.equals("cs") ? "cz" : language) + "." + Locale.of(language).getDisplayLanguage(Locale.ENGLISH);
    try {
      return (Analyzer) Class.forName("org.apache.lucene.analysis." + name + "Analyzer").getConstructor().newInstance();
    } catch (ClassNotFoundException none) {
      return new StandardAnalyzer();
    }
  }

  public static void main(String[] arguments) throws Exception {
    int depth = Integer.parseInt(arguments[0]);
    var input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    var output = new PrintStream(System.out, true, StandardCharsets.UTF_8);
    IndexWriter writer = null;
    IndexSearcher searcher = null;
    for (String line; (line = input.readLine()) != null; ) {
      String[] values = line.split("\t", -1);
      if (values[0].equals("C")) {
        writer = new IndexWriter(new ByteBuffersDirectory(), new IndexWriterConfig(analyzerFor(values[1])));
        searcher = null;
      } else if (values[0].equals("D")) {
        writer.addDocument(List.of(new StoredField("id", values[1]), new TextField("text", values[2], Field.Store.NO)));
      } else {
        if (searcher == null) searcher = new IndexSearcher(DirectoryReader.open(writer));
        Query query = new QueryBuilder(writer.getAnalyzer()).createBooleanQuery("text", values[1]);
        var ids = new ArrayList<String>();
        if (query != null) {
          for (ScoreDoc hit : searcher.search(query, depth).scoreDocs) ids.add(searcher.storedFields().document(hit.doc).get("id"));
        }
        output.println(String.join("\t", ids));
      }
    }
  }
}
