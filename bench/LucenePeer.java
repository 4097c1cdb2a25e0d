// Lucene's side of lucene.ts: `index DOCUMENTS FOLDER`, or `search FOLDER QUERIES SECONDS`.
import java.lang.management.ManagementFactory;
import java.nio.file.*;
import java.util.*;
import org.apache.lucene.analysis.standard.StandardAnalyzer;
import org.apache.lucene.document.*;
import org.apache.lucene.index.*;
import org.apache.lucene.search.*;
import org.apache.lucene.store.MMapDirectory;
import org.apache.lucene.util.BytesRef;

public class LucenePeer {
  static final int HITS = 10;

  public static void main(String[] args) throws Exception {
    if (args[0].equals("index")) index(Path.of(args[1]), Path.of(args[2]));
    else search(Path.of(args[1]), Path.of(args[2]), Double.parseDouble(args[3]));
  }

  /** The path is a term, as updates need, and a doc value, which is quicker to fetch than a stored field. */
  static void index(Path documents, Path folder) throws Exception {
    var config = new IndexWriterConfig(new StandardAnalyzer()).setRAMBufferSizeMB(96);
    try (var writer = new IndexWriter(new MMapDirectory(folder), config.setOpenMode(IndexWriterConfig.OpenMode.CREATE));
        var lines = Files.newBufferedReader(documents)) {
      for (String line; (line = lines.readLine()) != null; ) {
        String[] parts = line.split("\t", 2);
        writer.addDocument(List.of(
            new StringField("path", parts[0], Field.Store.NO),
            new BinaryDocValuesField("path", new BytesRef(parts[0])),
            new TextField("text", parts[1], Field.Store.NO)));
      }
    }
  }

  static Query parse(String kind, String text) {
    String[] words = text.split(" ");
    if (kind.equals("phrase")) return new PhraseQuery("text", words);
    var occur = kind.equals("and") ? BooleanClause.Occur.MUST : BooleanClause.Occur.SHOULD;
    var query = new BooleanQuery.Builder();
    for (String word : words) query.add(new TermQuery(new Term("text", word)), occur);
    return query.build();
  }

  /** Gives the total. There are two ways to an exact one, and each is the quicker for some kind of query. */
  static long run(IndexSearcher searcher, Query query, String way, List<String> paths) throws Exception {
    TopDocs top = searcher.search(query, new TopScoreDocCollectorManager(HITS, way.equals("together") ? Integer.MAX_VALUE : HITS));
    var leaves = searcher.getIndexReader().leaves();
    for (ScoreDoc hit : top.scoreDocs) {
      var leaf = leaves.get(ReaderUtil.subIndex(hit.doc, leaves));
      var values = leaf.reader().getBinaryDocValues("path");
      values.advanceExact(hit.doc - leaf.docBase);
      paths.add(values.binaryValue().utf8ToString());
    }
    boolean isBound = top.totalHits.relation() != TotalHits.Relation.EQUAL_TO;
    return way.equals("apart") && isBound ? searcher.count(query) : top.totalHits.value();
  }

  /** Prints a line of JSON for each kind of query and way to run it: see `Timing` in lucene.ts. */
  static void search(Path folder, Path queryFile, double seconds) throws Exception {
    var searcher = new IndexSearcher(DirectoryReader.open(new MMapDirectory(folder)));
    searcher.setQueryCache(null);
    var clock = ManagementFactory.getThreadMXBean();
    for (String job : List.of("and together", "and apart", "or together", "or apart", "or none", "phrase together", "phrase apart")) {
      String kind = job.split(" ")[0], way = job.split(" ")[1];
      var texts = Files.readAllLines(queryFile).stream().filter(line -> line.startsWith(kind + "\t")).map(line -> line.split("\t")[1]).toList();
      long[] best = new long[texts.size()], totals = new long[texts.size()];
      Arrays.fill(best, Long.MAX_VALUE);
      long bestCpu = Long.MAX_VALUE, end = clock.getCurrentThreadCpuTime() + (long) (seconds * 1e9);
      for (int round = 0; round < 5 || clock.getCurrentThreadCpuTime() < end; round++) {
        long cpuStart = clock.getCurrentThreadCpuTime();
        for (int place = 0; place < best.length; place++) {
          long start = System.nanoTime();
          totals[place] = run(searcher, parse(kind, texts.get(place)), way, new ArrayList<>());
          best[place] = Math.min(best[place], System.nanoTime() - start);
        }
        bestCpu = Math.min(bestCpu, clock.getCurrentThreadCpuTime() - cpuStart);
      }
      System.out.printf(Locale.ROOT, "{\"kind\":\"%s\",\"exactTotal\":%b,\"wall\":%f,\"cpu\":%f,\"totals\":%s}%n",
          kind, !way.equals("none"), Arrays.stream(best).average().orElse(0) / 1e3, bestCpu / 1e3 / best.length, Arrays.toString(totals));
    }
  }
}
