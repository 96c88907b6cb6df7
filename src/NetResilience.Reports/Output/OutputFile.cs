using System.Text;

namespace NetResilience.Reports.Output;

/// <summary>A file of an output folder, and how to write it.</summary>
public sealed record OutputFile(string Name, Action<Stream> Write)
{
    public static OutputFile OfText(string name, Action<TextWriter> write) => new(name, stream =>
        {
            using var writer = new StreamWriter(
                stream,
                new UTF8Encoding(encoderShouldEmitUTF8Identifier: false),
                leaveOpen: true
            );
            write(writer);
        });
}
