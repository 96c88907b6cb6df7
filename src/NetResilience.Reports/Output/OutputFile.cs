using System.Text;

namespace NetResilience.Reports.Output;

/// <summary>A file of an output folder, and how to write it.</summary>
public sealed record OutputFile(string Name, Action<Stream> Write)
{
    public static OutputFile OfText(string name, Action<TextWriter> write) =>
        new(name, stream => WriteUtf8(stream, write));

    private static void WriteUtf8(Stream stream, Action<TextWriter> write)
    {
        var encoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        using var writer = new StreamWriter(stream, encoding, leaveOpen: true);
        write(writer);
    }
}
